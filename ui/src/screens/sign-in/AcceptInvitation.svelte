<!-- @component An invitation to an account that exists, which accepts it while signed in. -->
<script lang="ts">
  import type { CodeInfo } from '../../api/generated';
  import { signOut } from '../../app/connection.svelte';
  import { acceptInvitation } from '../../app/joining';
  import { session } from '../../app/session.svelte';
  import { Submission } from '../../app/submission.svelte';
  import Gate from '../welcome/Gate.svelte';
  import GateForm from './GateForm.svelte';
  import { isMine } from './ownership';
  import SignedOut from './SignedOut.svelte';
  import WayBack from './WayBack.svelte';

  let { token, code }: { token: string; code: CodeInfo } = $props();

  const submission = new Submission();
</script>

{#if !session.me}
  <SignedOut reason="Sign in as {code.login} to accept the invitation to {code.organisation}." />
{:else}
  <Gate title="Join {code.organisation}">
    {#if isMine(code)}
      <p>
        You keep your account, {code.login}. If someone else may know its password, you choose a new
        one next.
      </p>
      <GateForm
        {submission}
        submitLabel="Accept invitation"
        onsubmit={() => submission.run(() => acceptInvitation({ token }))}
      />
    {:else}
      <p>This invitation is for {code.login}, and you are signed in as {session.me.label}.</p>
      <GateForm
        {submission}
        submitLabel="Sign out to use it"
        onsubmit={() => submission.run(signOut)}
      />
    {/if}
    <WayBack />
  </Gate>
{/if}
