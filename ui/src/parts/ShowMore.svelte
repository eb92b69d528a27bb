<!-- @component Loads a list's next page, while it has one. -->
<script lang="ts">
  import Button from './Button.svelte';

  interface Props {
    query: { hasNextPage: boolean; isFetchingNextPage: boolean; fetchNextPage: () => unknown };
  }

  let { query }: Props = $props();
</script>

{#if query.hasNextPage}
  <div>
    <Button busy={query.isFetchingNextPage} onclick={() => query.fetchNextPage()}>Show more</Button>
  </div>
{/if}
