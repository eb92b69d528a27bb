<!-- @component A virtual table over a list that fetches its next page as the end comes into view. -->
<script lang="ts" generics="Row extends { id: string }">
  import type { Snippet } from 'svelte';
  import { problemOf } from '../api/types';
  import ErrorState from './ErrorState.svelte';
  import Loading from './Loading.svelte';
  import type { Column } from './types';
  import VirtualTable from './VirtualTable.svelte';

  interface Props {
    list: {
      items: Row[] | undefined;
      query: {
        data: unknown;
        error: unknown;
        hasNextPage: boolean;
        isFetching: boolean;
        refetch: () => unknown;
        fetchNextPage: () => unknown;
      };
    };
    label: string;
    columns: Column[];
    cell: Snippet<[row: Row, columnKey: string]>;
    empty: Snippet;
    resetKey?: string;
    openKey?: string;
    onopen?: (row: Row) => void;
  }

  let { list, ...table }: Props = $props();

  const ROWS_AHEAD = 15;
  let lastWanted = $state(0);
  const rows = $derived(list.items ?? []);

  $effect(() => {
    const { hasNextPage, isFetching, error } = list.query;
    if (hasNextPage && !isFetching && !error && lastWanted + ROWS_AHEAD >= rows.length)
      list.query.fetchNextPage();
  });
</script>

{#if list.query.error}
  <ErrorState
    compact={rows.length > 0}
    message={problemOf(list.query.error).message}
    onretry={() => list.query.refetch()}
  />
{:else if !list.items}
  <Loading />
{/if}
{#if list.items}
  <VirtualTable
    {...table}
    total={rows.length}
    row={(index) => rows[index]}
    key={(row) => row.id}
    onrange={(_, end) => (lastWanted = end)}
  />
{/if}
