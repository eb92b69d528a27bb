<!-- @component The people in a group, at any depth. -->
<script lang="ts">
  import type { Group } from '../../api/generated';
  import { usePagedRows } from '../../api/query.svelte';
  import { navigate } from '../../app/router.svelte';
  import Loaded from '../../parts/Loaded.svelte';
  import Pills from '../../parts/Pills.svelte';
  import type { Column } from '../../parts/types';
  import VirtualTable from '../../parts/VirtualTable.svelte';
  import HolderName from '../access/HolderName.svelte';
  import NoMembers from './NoMembers.svelte';

  let { group, search }: { group: Group; search?: string } = $props();

  const COLUMNS: Column[] = [
    { key: 'person', label: 'Person', width: 240, grow: 2 },
    { key: 'role', label: 'Role', width: 140, grow: 1 },
    { key: 'through', label: 'Through', width: 170, grow: 1 },
  ];

  const members = usePagedRows('user list', () => ({
    group: group.id,
    search,
    sort: 'name' as const,
  }));
  const subgroups = $derived(group.subgroups.map(({ name }) => name));
</script>

<Loaded query={members.first}>
  <VirtualTable
    label="Everyone in {group.name}"
    columns={COLUMNS}
    total={members.total}
    row={members.row}
    onrange={members.onrange}
    key={({ id }) => id}
    resetKey={search}
    onopen={({ id }) => navigate(['people', id], { tab: 'access' })}
  >
    {#snippet cell(person, column)}
      {#if column === 'person'}
        <HolderName holder={{ ...person, kind: 'person', name: person.label }} />
      {:else if column === 'role'}
        {person.role.name}
      {:else}
        <Pills
          items={subgroups.filter((name) => person.groups.includes(name))}
          empty="Direct member"
        />
      {/if}
    {/snippet}
    {#snippet empty()}<NoMembers {group} {search} />{/snippet}
  </VirtualTable>
</Loaded>
