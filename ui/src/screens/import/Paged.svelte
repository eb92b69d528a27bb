<!-- @component A page at a time of a list that can have a million items. -->
<script lang="ts" generics="Item">
  import type { Snippet } from 'svelte';
  import Pager from '../../parts/Pager.svelte';

  interface Props {
    label: string;
    items: Item[];
    size?: number;
    line: Snippet<[Item]>;
  }

  let { label, items, size = 10, line }: Props = $props();

  let wanted = $state(0);
  const offset = $derived(wanted < items.length ? wanted : 0);
</script>

<div class="stack tight">
  <ul class="boxed-list" aria-label={label}>
    {#each items.slice(offset, offset + size) as item, index (offset + index)}
      <li class="row">{@render line(item)}</li>
    {/each}
  </ul>
  <Pager bind:offset={() => offset, (next) => (wanted = next)} {size} total={items.length} />
</div>

<style>
  li {
    gap: var(--space-3);
    padding: 6px var(--space-3);
  }
</style>
