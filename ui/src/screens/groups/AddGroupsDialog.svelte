<!-- @component Puts other groups in a group. -->
<script lang="ts">
  import type { Group } from '../../api/generated';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import Field from '../../parts/Field.svelte';
  import MultiCombobox from '../../parts/MultiCombobox.svelte';
  import type { Choice } from '../../parts/types';
  import { findGroups } from './membership';

  let { group, onclose }: { group: Group; onclose: () => void } = $props();

  let groups = $state<Choice[]>([]);
  const change = new Change('group add', () =>
    groups.length ? { group: group.id, people: groups.map(({ value }) => value) } : null,
  );
  const search = findGroups(({ id }) => (id === group.id ? 'A group cannot be in itself.' : null));
</script>

<ChangeDialog
  {change}
  {onclose}
  title="Add groups to {group.name}"
  description="Their members, now and later, hold every role that this group has."
  submitLabel="Add"
>
  <Field label="Groups" error={change.errorFor('people')}>
    <MultiCombobox {search} bind:value={groups} placeholder="Find groups" />
  </Field>
</ChangeDialog>
