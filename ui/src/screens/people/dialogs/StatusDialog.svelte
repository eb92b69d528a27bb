<!-- @component Changes the status of the selected people, or deletes or restores them. -->
<script lang="ts">
  import { Change } from '../../../change/change.svelte';
  import ChangeDialog from '../../../change/ChangeDialog.svelte';
  import type { Choice } from '../../../parts/types';
  import type { StatusTask } from '../tasks';
  import type { PeopleSelection } from '../view';
  import SuccessorField from './SuccessorField.svelte';
  import { STATUS_WORDING } from './wording';

  interface Props {
    action: StatusTask;
    selection: PeopleSelection;
    holderName: string;
    onclose: () => void;
    ondone?: () => void;
  }

  let { action, selection, holderName, onclose, ondone }: Props = $props();

  const { verb, consequence, danger } = $derived(STATUS_WORDING[action]);
  let successor = $state<Choice | null>(null);
  const change = new Change('user bulk', () => ({
    action,
    ...selection,
    successor: successor?.value,
  }));

  // Claims the field's errors before it is drawn, so that they do not show twice.
  change.errorFor('successor');

  // The preview tells whether anyone selected owns a project. The field then stays, to be filled in.
  let needsSuccessor = $state(false);
  $effect(() => {
    if (change.problem?.code === 'successor_required') needsSuccessor = true;
  });

  function finish() {
    ondone?.();
    onclose();
  }
</script>

<ChangeDialog
  {change}
  {onclose}
  {danger}
  title="{verb} {holderName}?"
  description={consequence}
  submitLabel={verb}
  ondone={finish}
>
  {#if needsSuccessor}
    <SuccessorField bind:value={successor} error={change.errorFor('successor')} />
  {/if}
</ChangeDialog>
