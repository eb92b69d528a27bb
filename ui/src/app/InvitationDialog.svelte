<script lang="ts">
  import { call } from '../api/backend';
  import type { InvitationToMe } from '../api/generated';
  import Dialog from '../parts/Dialog.svelte';
  import { formatDate } from '../parts/format';
  import { chooseOrganisation } from './connection.svelte';
  import { Submission } from './submission.svelte';

  let { invitation, onclose }: { invitation: InvitationToMe; onclose: () => void } = $props();

  const submission = new Submission();

  async function accept() {
    const { id, organisation_id } = invitation;
    await call('invite accept', { id });
    await chooseOrganisation(organisation_id);
    onclose();
  }
</script>

<Dialog
  size="sm"
  title="Join {invitation.organisation}?"
  submitLabel="Accept invitation"
  cancelLabel="Not now"
  error={submission.error}
  onsubmit={() => submission.run(accept)}
  {onclose}
>
  <p>
    You keep your account and the way you sign in, and can switch between your organisations. The
    invitation ends on {formatDate(invitation.expires_at)}.
  </p>
</Dialog>
