<!-- @component Makes someone else the organisation's owner. -->
<script lang="ts">
  import type { Organisation } from '../../api/generated';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import { searchPeople } from '../../change/choices';
  import Combobox from '../../parts/Combobox.svelte';
  import Field from '../../parts/Field.svelte';
  import type { Choice } from '../../parts/types';

  let { organisation, onclose }: { organisation: Organisation; onclose: () => void } = $props();

  let successor = $state<Choice | null>(null);
  const change = new Change('org transfer', () => successor && { who: successor.value });
</script>

<ChangeDialog
  {change}
  {onclose}
  danger
  title="Transfer ownership of {organisation.name}"
  description="{organisation.owner.name} stops being the owner and stays on as an account admin."
  submitLabel="Transfer ownership"
>
  <Field label="New owner" error={change.errorFor('who')}>
    <Combobox search={searchPeople} placeholder="Search people" bind:value={successor} />
  </Field>
</ChangeDialog>
