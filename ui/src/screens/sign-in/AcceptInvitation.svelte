<!-- @component An invitation to an account that exists, which accepts it while signed in. -->
<script lang="ts">
  import type { CodeInfo } from '../../api/generated';
  import { signOut } from '../../app/connection.svelte';
  import { acceptInvitation } from '../../app/joining';
  import { session } from '../../app/session.svelte';
  import { Submission } from '../../app/submission.svelte';
  import AuthLayout from '../welcome/AuthLayout.svelte';
  import AuthForm from './AuthForm.svelte';
  import { isMine } from './ownership';
  import SignedOut from './SignedOut.svelte';
  import BackButton from './BackButton.svelte';

  let { token, code }: { token: string; code: CodeInfo } = $props();

  const submission = new Submission();
</script>

{#if !session.me}
  <SignedOut reason="Sign in as {code.login} to accept the invitation to {code.organisation}." />
{:else}
  <AuthLayout title="Join {code.organisation}">
    {#if isMine(code)}
      <p>
        You keep your account, {code.login}. If someone else may know its password, you choose a new
        one next.
      </p>
      <AuthForm
        {submission}
        submitLabel="Accept invitation"
        onsubmit={() => submission.run(() => acceptInvitation({ token }))}
      />
    {:else}
      <p>This invitation is for {code.login}, and you are signed in as {session.me.label}.</p>
      <AuthForm
        {submission}
        submitLabel="Sign out to use it"
        onsubmit={() => submission.run(signOut)}
      />
    {/if}
    <BackButton />
  </AuthLayout>
{/if}
