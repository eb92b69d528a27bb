<!-- @component A growing list, newest first, under a heading for each day. -->
<script lang="ts" generics="Item extends { at: string }">
  import type { Snippet } from 'svelte';
  import { formatTime } from '../../parts/format';
  import { byDay } from './entries';

  interface Props {
    items: Item[];
    key: (item: Item) => string | number;
    line: Snippet<[Item]>;
    /** The key of the item whose details are open. */
    openKey?: string | number | null;
    footer: Snippet;
  }

  let { items, key, line, openKey, footer }: Props = $props();
</script>

<div>
  {#each byDay(items) as day, index (index)}
    <h2 class="muted small">{day.name}</h2>
    <ol>
      {#each day.items as item (key(item))}
        <li class="row" class:open={key(item) === openKey}>
          <time class="muted small numeric" datetime={item.at}>{formatTime(item.at)}</time>
          {@render line(item)}
        </li>
      {/each}
    </ol>
  {/each}
</div>
<div class="toolbar">{@render footer()}</div>

<style>
  h2 {
    padding: 6px var(--space-6);
    border-top: var(--hairline);
    background: var(--bg-subtle);
  }
  ol {
    padding: 0;
    list-style: none;
  }
  li {
    position: relative;
    gap: var(--space-3);
    min-height: 40px;
    padding: 6px var(--space-6);
    border-top: var(--hairline);
  }
  li:hover {
    background: var(--bg-hover);
  }
  li.open {
    background: var(--accent-soft);
  }
  time {
    flex: none;
    min-width: 60px;
  }
</style>
