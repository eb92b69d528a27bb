<!-- @component All groups. -->
<script lang="ts">
  import Users from '@lucide/svelte/icons/users';
  import { useAllItems } from '../../api/query.svelte';
  import { route, setQuery } from '../../app/router.svelte';
  import { can } from '../../app/session.svelte';
  import Button from '../../parts/Button.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import { formatNumber } from '../../parts/format';
  import PageHeader from '../../parts/PageHeader.svelte';
  import type { Column } from '../../parts/types';
  import NewButton from '../../parts/NewButton.svelte';
  import NoPermission from '../../parts/NoPermission.svelte';
  import RecordTable from '../../parts/RecordTable.svelte';
  import RolePills from '../access/RolePills.svelte';
  import GroupBadges from './GroupBadges.svelte';
  import NewGroupDialog from './NewGroupDialog.svelte';

  const COLUMNS: Column[] = [
    { key: 'description', label: 'Description', width: 120, grow: 3 },
    { key: 'members', label: 'Members', width: 80, align: 'end' },
    { key: 'access', label: 'Roles', width: 170, grow: 3 },
  ];

  const allowed = $derived(can('group:read') || can('group:manage'));
  const groups = useAllItems('group list', () => (allowed ? {} : null));
</script>

<PageHeader title="Groups">
  {#snippet actions()}<NewButton noun="group" needs="group:manage" />{/snippet}
</PageHeader>

{#if allowed}
  <RecordTable label="Groups" screen="groups" query={groups} columns={COLUMNS}>
    {#snippet badges(group)}<GroupBadges {group} />{/snippet}
    {#snippet cell(group, column)}
      {#if column === 'description'}
        <span class="muted">{group.description}</span>
      {:else if column === 'members'}
        {formatNumber(group.member_count)}
      {:else}
        <RolePills access={group.access} />
      {/if}
    {/snippet}
    {#snippet empty()}
      <EmptyState
        icon={Users}
        title="No groups yet"
        description="Give a role to a group once, and all its members hold it."
      >
        {#if can('group:manage')}
          <Button onclick={() => setQuery({ new: 1 })}>Create a group</Button>
        {/if}
      </EmptyState>
    {/snippet}
  </RecordTable>
{:else}
  <NoPermission to="see groups" />
{/if}

{#if route.query.new}<NewGroupDialog />{/if}
