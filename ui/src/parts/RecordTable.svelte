<!-- @component A searchable list of projects, groups or bots, whose rows open their pages. -->
<script lang="ts" generics="Row extends { id: string; name: string; slug?: string }">
  import type { Snippet } from 'svelte';
  import { href, navigate, route, setQuery } from '../app/router.svelte';
  import Button from './Button.svelte';
  import EmptyState from './EmptyState.svelte';
  import { filterByLabel } from './search.svelte';
  import SearchInput from './SearchInput.svelte';
  import type { Column } from './types';
  import VirtualTable from './VirtualTable.svelte';
  import Loaded from './Loaded.svelte';

  interface Props {
    label: string;
    /** The first segment of a row's address. */
    screen: string;
    query: { data: Row[] | undefined; error: unknown; refetch: () => unknown };
    /** Those after the name. */
    columns: Column[];
    cell: Snippet<[Row, string]>;
    /** Beside a row's name. */
    badges?: Snippet<[Row]>;
    filters?: Snippet;
    empty: Snippet;
  }

  let {
    label,
    screen,
    query,
    columns,
    cell: otherCell,
    badges,
    filters,
    empty: none,
  }: Props = $props();

  const name = $derived({
    key: 'name',
    label: 'Name',
    ...(badges ? { width: 260, grow: 4 } : { width: 150, grow: 2 }),
  });
  const search = $derived(route.query.search ?? '');
  const searchable = $derived(
    (query.data ?? []).map((row) => ({ row, label: `${row.name} ${row.slug ?? ''}` })),
  );
  const matches = $derived(filterByLabel(searchable, search.trim()));
</script>

<div class="toolbar">
  <SearchInput
    label="Search {label.toLowerCase()}"
    value={search}
    onchange={(search) => setQuery({ search })}
  />
  {@render filters?.()}
</div>
<Loaded {query}>
  <VirtualTable
    {label}
    columns={[name, ...columns]}
    total={matches.length}
    row={(index) => matches[index]?.row}
    key={({ id }) => id}
    resetKey={search}
    onopen={({ id }) => navigate([screen, id])}
  >
    {#snippet cell(row, column)}
      {#if column === 'name'}
        <div class="row">
          <a class="truncate" href={href([screen, row.id])}>{row.name}</a>{@render badges?.(row)}
        </div>
      {:else}
        {@render otherCell(row, column)}
      {/if}
    {/snippet}
    {#snippet empty()}
      {#if searchable.length}
        <EmptyState title="Nothing matches">
          <Button onclick={() => setQuery({ search: null })}>Clear search</Button>
        </EmptyState>
      {:else}
        {@render none()}
      {/if}
    {/snippet}
  </VirtualTable>
</Loaded>

<style>
  a {
    color: inherit;
    font-weight: 500;
    outline-offset: -2px;
    text-decoration: none;
  }
</style>
