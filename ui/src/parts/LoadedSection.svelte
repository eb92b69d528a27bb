<!-- @component As Loaded, for part of a page: compact, and a failed refetch leaves the reply on screen. -->
<script lang="ts" generics="Data">
  import type { Snippet } from 'svelte';
  import { problemOf } from '../api/types';
  import ErrorState from './ErrorState.svelte';
  import Loading from './Loading.svelte';

  interface Props {
    query: { data: Data | undefined; error: unknown; refetch: () => unknown };
    children: Snippet<[Data]>;
  }

  let { query, children }: Props = $props();
</script>

{#if query.data !== undefined}
  {@render children(query.data)}
{:else if query.error}
  <ErrorState compact message={problemOf(query.error).message} onretry={() => query.refetch()} />
{:else}
  <Loading compact />
{/if}
