<!-- @component An invitation to an account that exists, which accepts it while signed in. -->
<script lang="ts">
  import { call } from '../../api/backend';
  import type { CodeInfo } from '../../api/generated';
  import { chooseOrganisation, reloadSession, signOut } from '../../app/connection.svelte';
  import { navigate } from '../../app/router.svelte';
  import { session } from '../../app/session.svelte';
  import { Submission } from '../../app/submission.svelte';
  import { toast } from '../../parts/toast.svelte';
  import Gate from '../welcome/Gate.svelte';
  import GateForm from './GateForm.svelte';
  import { isMine } from './ownership';
  import SignedOut from './SignedOut.svelte';
  import WayBack from './WayBack.svelte';

  let { token, code }: { token: string; code: CodeInfo } = $props();

  const submission = new Submission();

  async function accept() {
    const invitations = session.me?.invitations ?? [];
    await call('invite accept', { token });
    await reloadSession();
    const stillOpen = session.me?.invitations.map(({ id }) => id);
    const accepted = invitations.find(({ id }) => !stillOpen?.includes(id));
    if (accepted) await chooseOrganisation(accepted.organisation_id);
    toast(`You have joined ${code.organisation}.`);
    navigate('/overview', {}, { replace: true });
  }
</script>

{#if !session.me}
  <SignedOut reason="Sign in as {code.login} to accept the invitation to {code.organisation}." />
{:else}
  <Gate title="Join {code.organisation}">
    {#if isMine(code)}
      <p>You keep your account, {code.login}, and the way you sign in.</p>
      <GateForm
        {submission}
        submitLabel="Accept invitation"
        onsubmit={() => submission.run(accept)}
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
