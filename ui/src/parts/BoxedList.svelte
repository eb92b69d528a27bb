<!-- @component Rows of two lines with their buttons, narrow enough for a side panel. -->
<script lang="ts" generics="Item">
  import type { Snippet } from 'svelte';

  interface Props {
    label: string;
    items: Item[];
    text: Snippet<[Item]>;
    actions?: Snippet<[Item]>;
  }

  let { label, items, text, actions }: Props = $props();
</script>

<ul class="boxed-list" aria-label={label}>
  {#each items as item, index (index)}
    <li class="row">
      <div class="grow">{@render text(item)}</div>
      {@render actions?.(item)}
    </li>
  {/each}
</ul>

<style>
  ul {
    margin: 0;
  }
  li {
    padding: var(--space-2) var(--space-3);
    overflow-wrap: anywhere;
  }
</style>
