<!-- @component The dialog for a task on one person. -->
<script lang="ts">
  import type { PersonDetail } from '../../../api/generated';
  import type { Task } from '../tasks';
  import ConfirmDialog from './ConfirmDialog.svelte';
  import EditPersonDialog from './EditPersonDialog.svelte';
  import EraseDialog from './EraseDialog.svelte';
  import OffboardDialog from './OffboardDialog.svelte';
  import ResetLinkDialog from './ResetLinkDialog.svelte';
  import SelectionDialog from './SelectionDialog.svelte';
  import SetPasswordDialog from './SetPasswordDialog.svelte';
  import StartDialog from './StartDialog.svelte';
  import { isConfirmed } from './wording';

  let { task, person, onclose }: { task: Task; person: PersonDetail; onclose: () => void } =
    $props();
</script>

{#if task === 'edit'}
  <EditPersonDialog {person} {onclose} />
{:else if task === 'set_start'}
  <StartDialog {person} {onclose} />
{:else if task === 'set_password'}
  <SetPasswordDialog {person} {onclose} />
{:else if task === 'reset_link'}
  <ResetLinkDialog {person} {onclose} />
{:else if task === 'offboard'}
  <OffboardDialog {person} {onclose} />
{:else if task === 'erase'}
  <EraseDialog
    name="user erase"
    input={{ who: person.id }}
    title="Erase {person.label} for good?"
    description="Their name, address and every other personal detail are removed, from History too. An anonymous entry remains. This cannot be undone."
    {onclose}
  />
{:else if isConfirmed(task)}
  <ConfirmDialog {task} {person} {onclose} />
{:else}
  <SelectionDialog {task} selection={{ people: [person.id] }} holderName={person.label} {onclose} />
{/if}
