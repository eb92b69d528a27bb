<!-- @component Adds people to a group. -->
<script lang="ts">
  import type { Group } from '../../api/generated';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import { searchPeople } from '../../change/choices';
  import Field from '../../parts/Field.svelte';
  import MultiCombobox from '../../parts/MultiCombobox.svelte';
  import type { Choice } from '../../parts/types';

  let { group, onclose }: { group: Group; onclose: () => void } = $props();

  let people = $state<Choice[]>([]);
  const change = new Change('group add', () =>
    people.length ? { group: group.id, people: people.map(({ value }) => value) } : null,
  );
</script>

<ChangeDialog
  {change}
  {onclose}
  title="Add people to {group.name}"
  description="Members hold every role that the group has."
  submitLabel="Add"
>
  <Field label="People" error={change.errorFor('people')}>
    <MultiCombobox search={searchPeople} bind:value={people} placeholder="Find people" />
  </Field>
</ChangeDialog>
