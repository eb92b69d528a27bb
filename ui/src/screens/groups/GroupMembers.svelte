<!-- @component A group's members, with adding and removing. -->
<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import type { Group, Person } from '../../api/generated';
  import { usePagedRows } from '../../api/query.svelte';
  import { navigate, route, setQuery } from '../../app/router.svelte';
  import Button from '../../parts/Button.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import IconButton from '../../parts/IconButton.svelte';
  import SearchInput from '../../parts/SearchInput.svelte';
  import type { Column } from '../../parts/types';
  import VirtualTable from '../../parts/VirtualTable.svelte';
  import ConfirmChange from '../../change/ConfirmChange.svelte';
  import HolderName from '../access/HolderName.svelte';
  import Loaded from '../../parts/Loaded.svelte';
  import AddMembersDialog from './AddMembersDialog.svelte';

  let { group }: { group: Group } = $props();

  const COLUMNS: Column[] = [
    { key: 'person', label: 'Person', width: 240, grow: 2 },
    { key: 'role', label: 'Role', width: 140, grow: 1 },
    { key: 'actions', label: 'Actions', actions: true },
  ];

  const search = $derived(route.query.search);
  const members = usePagedRows('user list', () => ({
    group: group.id,
    search,
    sort: 'name' as const,
  }));
  let adding = $state(false);
  let removing = $state.raw<Person | null>(null);
</script>

<div class="toolbar">
  <SearchInput label="Search members" value={search} onchange={(search) => setQuery({ search })} />
  <Button
    variant="primary"
    icon={Plus}
    unavailable={group.manage.reason}
    onclick={() => (adding = true)}
  >
    Add people
  </Button>
</div>
<Loaded query={members.first}>
  <VirtualTable
    label="Members"
    columns={COLUMNS}
    total={members.total}
    row={members.row}
    onrange={members.onrange}
    key={({ id }) => id}
    resetKey={search}
    onopen={({ id }) => navigate(['people', id])}
  >
    {#snippet cell(person, column)}
      {#if column === 'person'}
        <HolderName holder={{ ...person, kind: 'person', name: person.label }} />
      {:else if column === 'role'}
        {person.role.name}
      {:else}
        <IconButton
          size="sm"
          icon={X}
          label="Remove {person.label}"
          unavailable={group.manage.reason}
          onclick={() => (removing = person)}
        />
      {/if}
    {/snippet}
    {#snippet empty()}
      <EmptyState
        title={search ? 'No members match' : 'No members yet'}
        description={search
          ? undefined
          : 'Add people, and they hold every role that this group has.'}
      />
    {/snippet}
  </VirtualTable>
</Loaded>

{#if adding}
  <AddMembersDialog {group} onclose={() => (adding = false)} />
{:else if removing}
  <ConfirmChange
    name="group remove"
    input={{ group: group.id, people: [removing.id] }}
    title="Remove {removing.label} from {group.name}?"
    description="They keep their account, and lose the roles that come through this group."
    submitLabel="Remove"
    danger
    onclose={() => (removing = null)}
  />
{/if}

<style>
  .toolbar {
    justify-content: space-between;
  }
</style>
