<!-- @component The first few of some names, then "+4". -->
<script lang="ts">
  import { formatNumber } from './format';
  import { tooltip } from './tooltip';

  interface Props {
    items: string[];
    max?: number;
    /** When `items` holds only the first few. */
    total?: number;
    empty?: string;
  }

  let { items, max = 2, total, empty = 'None' }: Props = $props();

  const MAX_IN_TOOLTIP = 12;
  const shown = $derived(items.slice(0, max));
  const moreCount = $derived((total ?? items.length) - shown.length);
  const named = $derived(items.slice(max, max + MAX_IN_TOOLTIP));
  const more = $derived(
    named.length > 0 ? named.join(', ') + (named.length < moreCount ? ', …' : '') : null,
  );
</script>

<span class="pills">
  {#each shown as item, index (index)}
    <span class="pill truncate">{item}</span>
  {:else}
    <span class="muted">{empty}</span>
  {/each}
  {#if moreCount > 0}
    <span class="more muted small" {@attach tooltip(more)}>+{formatNumber(moreCount)}</span>
    {#if more}<span class="visually-hidden">{more}</span>{/if}
  {/if}
</span>

<style>
  .pills {
    position: relative;
    display: flex;
    align-items: center;
    gap: var(--space-1);
    min-width: 0;
  }
  .pill {
    flex: 1 1 0;
    max-width: max-content;
    padding: 0 var(--space-2);
    border: 1px solid var(--border-strong);
    border-radius: 10px;
    font-size: var(--text-sm);
    line-height: 18px;
  }
  .more {
    flex: none;
  }
</style>
