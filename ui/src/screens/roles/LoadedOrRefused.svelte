<!-- @component As Loaded, with states of its own for what is forbidden or not found. -->
<script lang="ts" generics="Data">
  import Lock from '@lucide/svelte/icons/lock';
  import SearchX from '@lucide/svelte/icons/search-x';
  import type { Snippet } from 'svelte';
  import { problemOf } from '../../api/types';
  import EmptyState from '../../parts/EmptyState.svelte';
  import ErrorState from '../../parts/ErrorState.svelte';
  import Loading from '../../parts/Loading.svelte';

  interface Props {
    query: { data: Data | undefined; error: unknown; refetch: () => unknown };
    children: Snippet<[Data]>;
  }

  let { query, children }: Props = $props();
  const problem = $derived(query.error ? problemOf(query.error) : null);
</script>

{#if problem?.code === 'forbidden'}
  <EmptyState icon={Lock} title="This is not open to you" description={problem.message} />
{:else if problem?.code === 'not_found'}
  <EmptyState icon={SearchX} title="Not found" description={problem.message} />
{:else if query.data !== undefined}
  {@render children(query.data)}
{:else if problem}
  <ErrorState message={problem.message} onretry={() => query.refetch()} />
{:else}
  <Loading />
{/if}
