<!-- @component Adds the selected people, or a group, to a group. -->
<script lang="ts">
  import { href } from '../../../app/router.svelte';
  import { Change } from '../../../change/change.svelte';
  import ChangeDialog from '../../../change/ChangeDialog.svelte';
  import Combobox from '../../../parts/Combobox.svelte';
  import Field from '../../../parts/Field.svelte';
  import type { Choice } from '../../../parts/types';
  import { cannotChangeMembers, findGroups } from '../../groups/membership';
  import type { PeopleSelection } from '../view';

  let {
    selection,
    holderName,
    onclose,
  }: { selection: PeopleSelection; holderName: string; onclose: () => void } = $props();

  let group = $state<Choice | null>(null);
  const change = new Change('group add', () => group && { group: group.value, ...selection });
  const search = findGroups((found) =>
    selection.people?.includes(found.id)
      ? 'A group cannot be in itself.'
      : cannotChangeMembers(found),
  );
</script>

<ChangeDialog
  {change}
  {onclose}
  title="Add {holderName} to a group"
  description="Members hold every role that the group has."
  submitLabel="Add"
>
  <Field label="Group" error={change.errorFor('group')}>
    <Combobox {search} bind:value={group} placeholder="Find a group" />
  </Field>
  {#if !group}<p class="small"><a href={href('/groups', { new: 1 })}>Create a group</a></p>{/if}
</ChangeDialog>
