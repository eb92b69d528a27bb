<!-- @component Confirms a task on one person that has nothing to fill in. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { Person } from '../../../api/generated';
  import { Change } from '../../../change/change.svelte';
  import ChangeDialog from '../../../change/ChangeDialog.svelte';
  import type { ConfirmedTask } from '../tasks';
  import { CONFIRMATIONS } from './wording';

  let { task, person, onclose }: { task: ConfirmedTask; person: Person; onclose: () => void } =
    $props();

  const { operation, question, consequence, verb, danger, final } = untrack(
    () => CONFIRMATIONS[task],
  );
  const change = new Change(operation, () => ({ who: person.id }), { undoable: !final });
</script>

<ChangeDialog
  {change}
  {onclose}
  {danger}
  title={question(person.label)}
  description={consequence}
  submitLabel={verb}
/>
