<!-- @component Adds the selected people to a group. -->
<script lang="ts">
  import { call } from '../../../api/backend';
  import { href } from '../../../app/router.svelte';
  import { Change } from '../../../change/change.svelte';
  import ChangeDialog from '../../../change/ChangeDialog.svelte';
  import Combobox from '../../../parts/Combobox.svelte';
  import Field from '../../../parts/Field.svelte';
  import { formatCount } from '../../../parts/format';
  import type { Choice } from '../../../parts/types';
  import type { PeopleSelection } from '../view';

  let {
    selection,
    holderName,
    onclose,
  }: { selection: PeopleSelection; holderName: string; onclose: () => void } = $props();

  let group = $state<Choice | null>(null);
  const change = new Change('group add', () => group && { group: group.value, ...selection });

  async function findGroups(search: string, signal?: AbortSignal): Promise<Choice[]> {
    const { items } = await call('group list', { search, limit: 20 }, { signal });
    return items.map(({ id, name, member_count, manage }) => ({
      value: id,
      label: name,
      description: formatCount(member_count, 'member'),
      unavailable: manage.reason,
    }));
  }
</script>

<ChangeDialog
  {change}
  {onclose}
  title="Add {holderName} to a group"
  description="Members hold every role that the group has."
  submitLabel="Add"
>
  <Field label="Group" error={change.errorFor('group')}>
    <Combobox search={findGroups} bind:value={group} placeholder="Find a group" />
  </Field>
  {#if !group}<p class="small"><a href={href('/groups', { new: 1 })}>Create a group</a></p>{/if}
</ChangeDialog>
