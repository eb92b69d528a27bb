<!-- @component The people and groups directly in a group, with who put them there. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import type { Group, HolderView } from '../../api/generated';
  import { useInfiniteList } from '../../api/query.svelte';
  import { navigate } from '../../app/router.svelte';
  import IconButton from '../../parts/IconButton.svelte';
  import Loaded from '../../parts/Loaded.svelte';
  import type { Column } from '../../parts/types';
  import VirtualTable from '../../parts/VirtualTable.svelte';
  import { describeGivers } from '../access/givers';
  import HolderName from '../access/HolderName.svelte';
  import { cannotChangeMembers } from './membership';
  import NoMembers from './NoMembers.svelte';
  import RemoveMemberDialog from './RemoveMemberDialog.svelte';

  let { group, search }: { group: Group; search?: string } = $props();

  const COLUMNS: Column[] = [
    { key: 'member', label: 'Member', width: 240, grow: 2 },
    { key: 'added', label: 'Added', width: 200, grow: 1 },
    { key: 'actions', label: 'Actions', actions: true },
  ];

  const members = useInfiniteList('group members', () => ({ group: group.id, search }));
  const loaded = $derived(members.items ?? []);
  let removing = $state.raw<HolderView | null>(null);

  // This list has no offsets, so it grows as its end scrolls into view.
  let lastInView = $state(0);
  $effect(() => {
    const { hasNextPage, isFetching, isError } = members.query;
    if (hasNextPage && !isFetching && !isError && lastInView >= loaded.length - 1)
      void members.query.fetchNextPage();
  });
</script>

<Loaded query={members.query}>
  <VirtualTable
    label="Members"
    columns={COLUMNS}
    total={loaded.length}
    row={(index) => loaded[index]}
    onrange={(_, end) => (lastInView = end)}
    key={({ member }) => member.id}
    resetKey={search}
    onopen={({ member }) => navigate([member.kind === 'group' ? 'groups' : 'people', member.id])}
  >
    {#snippet cell(row, column)}
      {#if column === 'member'}
        <HolderName holder={row.member} />
      {:else if column === 'added'}
        {describeGivers(row)}
      {:else}
        <IconButton
          size="sm"
          icon={X}
          label="Remove {row.member.name}"
          unavailable={cannotChangeMembers(group)}
          onclick={() => (removing = row.member)}
        />
      {/if}
    {/snippet}
    {#snippet empty()}<NoMembers {group} {search} />{/snippet}
  </VirtualTable>
</Loaded>

{#if removing}
  <RemoveMemberDialog
    {group}
    member={removing}
    isGroup={removing.kind === 'group'}
    onclose={() => (removing = null)}
  />
{/if}
