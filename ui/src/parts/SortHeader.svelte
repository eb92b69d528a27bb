<!-- @component A column's heading in a VirtualTable, which may sort by it. -->
<script lang="ts">
  import ArrowDown from '@lucide/svelte/icons/arrow-down';
  import ArrowUp from '@lucide/svelte/icons/arrow-up';
  import type { Column, Sort } from './types';

  let {
    column,
    sort,
    onsort,
  }: { column: Column; sort?: Sort | null; onsort: (sort: Sort) => void } = $props();

  const direction = $derived.by(() => {
    if (sort?.key !== column.key) return undefined;
    return sort.descending ? 'descending' : 'ascending';
  });
</script>

<div role="columnheader" class="muted small" class:end={column.align} aria-sort={direction}>
  {#if column.sortable}
    <button
      type="button"
      onclick={() => onsort({ key: column.key, descending: direction === 'ascending' })}
    >
      <span class="truncate">{column.label}</span>
      {#if direction === 'ascending'}<ArrowUp size={12} />{:else if direction}<ArrowDown
          size={12}
        />{/if}
    </button>
  {:else}
    <span class={column.actions ? 'visually-hidden' : 'truncate'}>{column.label}</span>
  {/if}
</div>

<style>
  div {
    display: flex;
    align-items: center;
    min-width: 0;
    padding: 0 var(--space-2);
    font-weight: 500;
  }
  .end {
    justify-content: flex-end;
  }
  button {
    display: flex;
    align-items: center;
    gap: var(--space-1);
    min-width: 24px;
    height: 24px;
    border-radius: var(--radius-sm);
  }
  button:hover,
  [aria-sort] {
    color: var(--text);
  }
</style>
