<!-- @component A query's reply, or that it is loading or has failed. -->
<script lang="ts" generics="Data">
  import type { Snippet } from 'svelte';
  import { problemOf } from '../api/types';
  import ErrorState from './ErrorState.svelte';
  import Loading from './Loading.svelte';

  interface Props {
    query: { data: Data | undefined; error: unknown; refetch: () => unknown };
    compact?: boolean;
    children: Snippet<[Data]>;
  }

  let { query, compact = false, children }: Props = $props();
</script>

{#if query.error}
  <ErrorState {compact} message={problemOf(query.error).message} onretry={() => query.refetch()} />
{:else if query.data === undefined}
  <Loading {compact} />
{:else}
  {@render children(query.data)}
{/if}
