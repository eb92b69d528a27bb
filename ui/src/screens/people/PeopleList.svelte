<!-- @component The table of people, with its filters and selection. -->
<script lang="ts">
  import Columns3 from '@lucide/svelte/icons/columns-3';
  import SearchX from '@lucide/svelte/icons/search-x';
  import Users from '@lucide/svelte/icons/users';
  import { untrack } from 'svelte';
  import { useQuery, usePagedRows } from '../../api/query.svelte';
  import { problemOf } from '../../api/types';
  import { href, navigate, route, setQuery } from '../../app/router.svelte';
  import { can } from '../../app/session.svelte';
  import Button from '../../parts/Button.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import ErrorState from '../../parts/ErrorState.svelte';
  import { formatCount } from '../../parts/format';
  import Loading from '../../parts/Loading.svelte';
  import Menu from '../../parts/Menu.svelte';
  import { RowSelection } from '../../parts/selection.svelte';
  import VirtualTable from '../../parts/VirtualTable.svelte';
  import BulkBar from './BulkBar.svelte';
  import { chooseColumns } from './columns.svelte';
  import CountCards from './CountCards.svelte';
  import Filters from './Filters.svelte';
  import PersonCell from './PersonCell.svelte';
  import RowMenu from './RowMenu.svelte';
  import type { StartTask } from './tasks';
  import { filterOf, orderOf, sortOf } from './view';

  let {
    openId,
    onopen,
    start,
  }: { openId?: string; onopen: (id: string) => void; start: StartTask } = $props();

  const filter = $derived(filterOf(route.query));
  const filterKey = $derived(JSON.stringify(filter));
  const filtered = $derived(Object.values(filter).some(Boolean));
  const order = $derived(orderOf(route.query));

  const rows = usePagedRows('user list', () => ({ ...filter, ...order }));
  const fields = useQuery('user fields', () => ({}));
  const counts = $derived(rows.first.data?.counts);

  let width = $state(0);
  const { columns, menu } = $derived(chooseColumns(fields.data?.custom ?? [], width));

  // A bulk action must never reach people who are no longer in view.
  const selection = new RowSelection();
  $effect(() => {
    void filterKey;
    untrack(() => selection.clear());
  });
</script>

{#snippet clearFilters()}
  <Button
    size="sm"
    onclick={() => navigate(route.segments, { sort: route.query.sort, tab: route.query.tab })}
  >
    Clear filters
  </Button>
{/snippet}

<div class="toolbar" bind:clientWidth={width}><CountCards {counts} segment={filter.segment} /></div>
<div class="toolbar">
  <Filters {filter} />
  <Menu label="Choose columns" icon={Columns3} variant="secondary" items={menu} />
</div>

{#if rows.first.error}
  <ErrorState message={problemOf(rows.first.error).message} onretry={rows.first.refetch} />
{:else if !counts}
  <Loading />
{:else}
  <VirtualTable
    label="People"
    {columns}
    {selection}
    total={rows.total}
    row={rows.row}
    onrange={rows.onrange}
    key={({ id }) => id}
    rowLabel={({ label }) => label}
    openKey={openId}
    onopen={({ id }) => onopen(id)}
    resetKey={filterKey}
    sort={sortOf(route.query)}
    onsort={({ key, descending }) => setQuery({ sort: descending ? `-${key}` : key })}
  >
    {#snippet cell(person, column)}
      {#if column === 'menu'}<RowMenu {person} {start} />{:else}<PersonCell
          {person}
          {column}
        />{/if}
    {/snippet}
    {#snippet empty()}
      <EmptyState
        icon={SearchX}
        title={filtered ? 'Nobody matches' : 'Nobody to show'}
        description={filtered
          ? 'Try fewer words or filters. Deleted people appear only under the status Deleted.'
          : 'Your roles reach nobody yet.'}
      />
    {/snippet}
  </VirtualTable>
  {#if counts.all <= 1 && !filtered && can('user:create')}
    <div class="first-steps">
      <EmptyState
        icon={Users}
        title="Bring in your people"
        description="Import a spreadsheet or another tool's export. You see what will happen before anything changes."
      >
        <Button variant="primary" href={href('/import')}>Import people</Button>
        <Button href={href('/invitations', { new: 1 })}>Invite by e-mail</Button>
      </EmptyState>
    </div>
  {/if}
{/if}

<div class="foot row">
  <BulkBar {selection} {filter} total={rows.total}>
    <p class="muted numeric" role="status">
      {#if counts}{formatCount(rows.total, 'person', 'people')}{/if}
    </p>
    {#if filtered}{@render clearFilters()}{/if}
  </BulkBar>
</div>

<style>
  .first-steps {
    flex: 2;
  }

  .foot {
    flex: none;
    height: 40px;
    margin-top: auto;
    padding: 0 var(--space-6);
    border-top: var(--hairline);
  }
</style>
