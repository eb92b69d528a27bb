<!-- @component Fills the height of a flex column, and draws only the rows in view. -->
<script lang="ts" generics="Row">
  import { tick, untrack, type Snippet } from 'svelte';
  import Checkbox from './Checkbox.svelte';
  import type { RowSelection } from './selection.svelte';
  import SortHeader from './SortHeader.svelte';
  import type { Column, Sort } from './types';
  import { indexesToDraw, virtualRows } from './virtualRows.svelte';

  interface Props {
    label: string;
    columns: readonly Column[];
    total: number;
    /** Undefined while that row is loading. */
    row: (index: number) => Row | undefined;
    key: (row: Row) => string;
    cell: Snippet<[row: Row, columnKey: string]>;
    /** The rows that are wanted; `end` is exclusive. */
    onrange?: (start: number, end: number) => void;
    onopen?: (row: Row) => void;
    /** The row whose details are open. */
    openKey?: string | null;
    sort?: Sort | null;
    onsort?: (sort: Sort) => void;
    /** Adds the column of checkboxes. */
    selection?: RowSelection;
    /** Names a row's checkbox. */
    rowLabel?: (row: Row) => string;
    rowHeight?: number;
    /** Scrolls back to the top when it changes, as a search or filter does. */
    resetKey?: string;
    empty?: Snippet;
  }

  let {
    label,
    columns,
    total,
    row,
    key,
    cell,
    onrange,
    onopen,
    openKey,
    sort = $bindable(),
    onsort,
    selection,
    rowLabel,
    rowHeight = 44,
    resetKey,
    empty,
  }: Props = $props();

  const HEADER_HEIGHT = 32;
  const CHECKBOX_WIDTH = 28;
  const GUTTER = 16;
  const CONTROLS = 'a[href], button, input, select';

  let scroller = $state<HTMLElement>();
  let wantedIndex = $state(0);
  let rangeAnchor = 0;

  const view = virtualRows(() => ({ scroller, total, rowHeight, headerHeight: HEADER_HEIGHT }));
  const activeIndex = $derived(Math.min(wantedIndex, total - 1));
  const selectedCount = $derived(selection?.count(total) ?? 0);
  const listIdentity = $derived([resetKey, sort?.key, sort?.descending].join());

  const indexes = $derived(indexesToDraw(view.start, view.end, activeIndex));

  const widthOf = (column: Column) => column.width ?? (column.actions ? 48 : 120);
  const trackOf = (column: Column) =>
    column.grow ? `minmax(${widthOf(column)}px, ${column.grow}fr)` : `${widthOf(column)}px`;
  const tracks = $derived(
    [selection ? `${CHECKBOX_WIDTH}px` : '', ...columns.map(trackOf)].join(' '),
  );
  const minWidth = $derived(
    columns.reduce(
      (sum, column) => sum + widthOf(column),
      GUTTER + (selection ? CHECKBOX_WIDTH : 0),
    ),
  );

  $effect(() => {
    const { start, end } = view;
    if (end > start) untrack(() => onrange?.(start, end));
  });

  $effect(() => {
    void listIdentity;
    wantedIndex = rangeAnchor = 0;
    untrack(view.scrollToTop);
  });

  function sortBy(next: Sort) {
    sort = next;
    onsort?.(next);
  }

  function toggleAll() {
    if (selectedCount > 0) selection?.clear();
    else selection?.selectAll();
  }

  function selectBetween(from: number, to: number) {
    for (let index = Math.min(from, to); index <= Math.max(from, to); index++) {
      const item = row(index);
      if (item !== undefined) selection?.set(key(item), true);
    }
  }

  async function moveTo(index: number, extendSelection: boolean) {
    const target = Math.max(0, Math.min(index, total - 1));
    if (extendSelection && Math.abs(target - activeIndex) === 1) selectBetween(activeIndex, target);
    wantedIndex = target;
    await tick();
    if (!scroller) return;
    const top = target * rowHeight;
    const leastScroll = top + rowHeight + HEADER_HEIGHT - scroller.clientHeight;
    scroller.scrollTop = Math.min(top, Math.max(scroller.scrollTop, leastScroll));
    scroller
      .querySelector<HTMLElement>(`[aria-rowindex="${target + 2}"]`)
      ?.focus({ preventScroll: true });
  }

  function moveWithin(line: HTMLElement, step: number) {
    const stops = [line, ...line.querySelectorAll<HTMLElement>(CONTROLS)];
    stops[stops.indexOf(document.activeElement as HTMLElement) + step]?.focus();
  }

  function onRowKey(event: KeyboardEvent, index: number, item: Row | undefined) {
    const line = event.currentTarget as HTMLElement;
    const target = event.target as HTMLElement;
    // A cell's menu or dialog lies elsewhere in the page, or has keys of its own.
    if (
      event.defaultPrevented ||
      event.altKey ||
      target.closest('[role=row], dialog, select') !== line
    )
      return;
    const page = Math.floor((scroller?.clientHeight ?? 0) / rowHeight) - 1;
    const moves: Record<string, number> = {
      ArrowDown: index + 1,
      ArrowUp: index - 1,
      PageDown: index + page,
      PageUp: index - page,
      Home: 0,
      End: total - 1,
    };
    const destination = moves[event.key];
    const onRow = target === line && item !== undefined;

    if (destination !== undefined) void moveTo(destination, event.shiftKey);
    else if (event.key === 'ArrowRight') moveWithin(line, 1);
    else if (event.key === 'ArrowLeft') moveWithin(line, -1);
    else if (event.key === 'Enter' && onRow) onopen?.(item);
    else if (event.key === ' ' && onRow) selection?.set(key(item), !selection.has(key(item)));
    else if (event.key === 'a' && (event.ctrlKey || event.metaKey) && selection)
      selection.selectAll();
    else return;
    event.preventDefault();
  }

  function onRowClick(event: MouseEvent, index: number, item: Row | undefined) {
    const target = event.target as HTMLElement;
    if (item === undefined) return;
    if (event.shiftKey && selection) selectBetween(rangeAnchor, index);
    else if (!target.closest(`${CONTROLS}, .check, dialog`)) onopen?.(item);
    rangeAnchor = index;
  }

  // Tab visits the controls of the active row only, not of every row drawn.
  function tabStops(enabled: boolean) {
    return (content: HTMLElement) => {
      for (const control of content.querySelectorAll<HTMLElement>(CONTROLS))
        control.tabIndex = enabled ? 0 : -1;
    };
  }
</script>

<div class="scroller" bind:this={scroller}>
  <div
    role="grid"
    aria-label={label}
    aria-rowcount={total + 1}
    aria-multiselectable={selection ? true : undefined}
    style:--tracks={tracks}
    style:--gutter="{GUTTER}px"
    style:min-width="{minWidth}px"
  >
    <div class="head" role="rowgroup">
      <div class="line" role="row" aria-rowindex={1} style:height="{HEADER_HEIGHT}px">
        {#if selection}
          <div class="check" role="columnheader">
            <span class="visually-hidden">Selected</span>
            <Checkbox
              label="Select all"
              hideLabel
              bind:checked={() => total > 0 && selectedCount === total, toggleAll}
              mixed={selectedCount > 0 && selectedCount < total}
            />
          </div>
        {/if}
        {#each columns as column (column.key)}<SortHeader {column} {sort} onsort={sortBy} />{/each}
      </div>
    </div>
    <div class="body" role="rowgroup" style:height="{total * rowHeight}px">
      {#each indexes as index (index)}
        {@const item = row(index)}
        {@const active = index === activeIndex}
        {@const rowKey = item === undefined ? undefined : key(item)}
        {@const selected = rowKey !== undefined && selection?.has(rowKey)}
        <div
          class="line"
          class:openable={onopen}
          role="row"
          tabindex={active ? 0 : -1}
          aria-rowindex={index + 2}
          aria-selected={selection ? selected : undefined}
          aria-current={rowKey !== undefined && rowKey === openKey ? true : undefined}
          aria-busy={item === undefined}
          style:top="{index * rowHeight}px"
          style:height="{rowHeight}px"
          onfocusin={() => (wantedIndex = index)}
          onkeydown={(event) => onRowKey(event, index, item)}
          onclick={(event) => onRowClick(event, index, item)}
        >
          {#if item === undefined}
            {#if selection}<div role="gridcell"></div>{/if}
            {#each columns as column (column.key)}
              <div class="cell" role="gridcell">
                {#if !column.actions}<div class="placeholder"></div>{/if}
              </div>
            {/each}
          {:else}
            {#if selection}
              <div class="check" role="gridcell" {@attach tabStops(active)}>
                <Checkbox
                  label="Select {rowLabel?.(item) ?? `row ${index + 1}`}"
                  hideLabel
                  bind:checked={
                    () => selected, (checked) => selection.set(key(item), Boolean(checked))
                  }
                />
              </div>
            {/if}
            {#each columns as column (column.key)}
              <div
                class="cell"
                class:end={column.align}
                class:actions={column.actions}
                role="gridcell"
                {@attach tabStops(active)}
              >
                <div class="content truncate">{@render cell(item, column.key)}</div>
              </div>
            {/each}
          {/if}
        </div>
      {/each}
    </div>
  </div>
  {#if total === 0}<div class="empty">{@render empty?.()}</div>{/if}
</div>

<style>
  .scroller {
    flex: 1 1 0;
    min-height: 160px;
    overflow: auto;
    overflow-anchor: none;
    border-top: var(--hairline);
    isolation: isolate;
    scroll-padding-top: 32px;
  }
  .head {
    position: sticky;
    z-index: 2;
    top: 0;
  }
  .body {
    position: relative;
  }
  .line {
    display: grid;
    grid-template-columns: var(--tracks);
    width: 100%;
    padding-left: var(--gutter);
    border-bottom: var(--hairline);
    background: var(--bg);
    outline: 0;
  }
  .body .line {
    position: absolute;
  }
  .body .line:hover {
    background: var(--bg-hover);
  }
  .body .line[aria-selected='true'] {
    background: var(--accent-soft);
  }
  .body .line[aria-current] {
    background: var(--bg-hover);
    box-shadow: inset 2px 0 var(--accent);
  }
  /* Drawn above the pinned cell, which would cover an outline. */
  .line:focus-visible::after {
    content: '';
    position: absolute;
    inset: 0;
    border: 2px solid var(--accent-text);
    pointer-events: none;
  }
  .openable {
    cursor: pointer;
  }
  .cell,
  .check {
    display: flex;
    align-items: center;
    min-width: 0;
    min-height: 0;
    padding: 0 var(--space-1);
  }
  .content {
    flex: 1;
    padding: 3px var(--space-1);
  }
  .end {
    font-variant-numeric: tabular-nums;
    text-align: right;
  }
  .actions {
    position: sticky;
    right: 0;
    background: inherit;
  }
  .actions .content {
    display: flex;
    justify-content: flex-end;
    gap: var(--space-1);
  }
  .placeholder {
    width: 60%;
    height: 8px;
    margin-left: var(--space-1);
    border-radius: var(--radius-sm);
    background: var(--bg-active);
  }
  .empty {
    position: sticky;
    left: 0;
  }
</style>
