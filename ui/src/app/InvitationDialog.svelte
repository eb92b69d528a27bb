<!-- @component Accepts an invitation to another organisation, with its code if that is needed. -->
<script lang="ts">
  import type { InvitationToMe } from '../api/generated';
  import Dialog from '../parts/Dialog.svelte';
  import Field from '../parts/Field.svelte';
  import { formatDate } from '../parts/format';
  import TextInput from '../parts/TextInput.svelte';
  import { acceptInvitation } from './joining';
  import { Submission } from './submission.svelte';

  let { invitation, onclose }: { invitation: InvitationToMe; onclose: () => void } = $props();

  const submission = new Submission('token');
  let needsCode = $state(false);
  let code = $state('');

  async function accept() {
    const input = needsCode ? { token: code.trim() } : { id: invitation.id };
    await submission.run(() => acceptInvitation(input));
    if (needsCode || !submission.errorFor('token')) return;
    // Only trying tells whether the address is proven, and that it is not is no mistake of the user's.
    needsCode = true;
    submission.problem = null;
  }
</script>

{#key needsCode}
  <Dialog
    size="sm"
    title="Join {invitation.organisation}?"
    submitLabel="Accept invitation"
    cancelLabel="Not now"
    error={submission.error}
    onsubmit={accept}
    {onclose}
  >
    <p>
      You keep your account, and can switch between your organisations. The invitation ends on
      {formatDate(invitation.expires_at)}.
    </p>
    {#if needsCode}
      <p>
        Enter the code from the invitation, to show that this address is yours. If someone else may
        know your password, you then choose a new one.
      </p>
      <Field
        label="Code"
        hint="Its whole link works too. If no mail came, ask whoever invited you."
        error={submission.errorFor('token')}
      >
        <TextInput bind:value={code} mono required />
      </Field>
    {/if}
  </Dialog>
{/key}
