<!-- @component The dialog for a task that takes one person or many. -->
<script lang="ts">
  import GiveAccessDialog from '../../access/GiveAccessDialog.svelte';
  import InviteDialog from '../../invitations/InviteDialog.svelte';
  import type { BulkTask } from '../tasks';
  import type { PeopleSelection } from '../view';
  import AddToGroupDialog from './AddToGroupDialog.svelte';
  import StatusDialog from './StatusDialog.svelte';

  interface Props {
    task: BulkTask;
    selection: PeopleSelection;
    holderName: string;
    onclose: () => void;
    /** After this, the people may no longer match the list's filter. */
    onstatuschanged?: () => void;
  }

  let { task, onstatuschanged, ...dialog }: Props = $props();
</script>

{#if task === 'give_access'}
  <GiveAccessDialog {...dialog} />
{:else if task === 'invite'}
  <InviteDialog {...dialog} />
{:else if task === 'add_to_group'}
  <AddToGroupDialog {...dialog} />
{:else}
  <StatusDialog action={task} {...dialog} ondone={onstatuschanged} />
{/if}
