<!-- @component Revokes an invitation. -->
<script lang="ts">
  import type { Invitation } from '../../api/generated';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import { formatList } from '../../parts/format';
  import { rolesOf } from './roles';

  let { invitation, onclose }: { invitation: Invitation; onclose: () => void } = $props();
  const change = new Change('invite revoke', () => ({ id: invitation.id }), { undoable: false });
</script>

<ChangeDialog
  {change}
  {onclose}
  danger
  size="sm"
  title="Revoke the invitation to {invitation.label}?"
  description="Its link and code stop working. You can send a new one later."
  submitLabel="Revoke"
>
  {#if invitation.access.length}<p>
      The roles that it carries end with it: {formatList(rolesOf(invitation))}.
    </p>{/if}
</ChangeDialog>
