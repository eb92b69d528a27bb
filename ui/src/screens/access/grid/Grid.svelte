<!-- @component People by scopes. It draws only the rows and the columns in view. -->
<script lang="ts">
  import { tick, untrack } from 'svelte';
  import type { Item } from '../../../api/types';
  import { navigate } from '../../../app/router.svelte';
  import { projectTerm } from '../../../app/session.svelte';
  import Avatar from '../../../parts/Avatar.svelte';
  import StatusBadge from '../../../parts/StatusBadge.svelte';
  import { indexesToDraw, virtualRows } from '../../../parts/virtualRows.svelte';
  import type { Scope } from './cells';
  import GridCell from './GridCell.svelte';

  type Row = Item<'access grid'>;

  interface Props {
    total: number;
    /** Undefined while that row is loading. */
    row: (index: number) => Row | undefined;
    scopes: Scope[];
    onrange: (start: number, end: number) => void;
    onedit: (row: Row, scope: Scope) => void;
  }

  let { total, row, scopes, onrange, onedit }: Props = $props();

  const ROW_HEIGHT = 36;
  const NAME_WIDTH = 224;
  const CELL_WIDTH = 128;
  const OVERSCAN = 2;
  /** The column of names comes before the first scope. */
  const NAMES = -1;

  let scroller = $state<HTMLElement>();
  let scrollLeft = $state(0);
  let width = $state(0);
  let wanted = $state.raw({ line: 0, column: 0 });

  const clamp = (value: number, min: number, max: number) => Math.max(min, Math.min(value, max));
  const active = $derived({
    line: clamp(wanted.line, 0, total - 1),
    column: clamp(wanted.column, NAMES, scopes.length - 1),
  });

  const view = virtualRows(() => ({
    scroller,
    total,
    rowHeight: ROW_HEIGHT,
    headerHeight: ROW_HEIGHT,
  }));
  const lines = $derived(indexesToDraw(view.start, view.end, active.line));
  const firstColumn = $derived(
    clamp(Math.floor(scrollLeft / CELL_WIDTH) - OVERSCAN, 0, scopes.length),
  );
  const columnsInView = $derived(Math.ceil(width / CELL_WIDTH) + 2 * OVERSCAN);
  const columns = $derived(
    indexesToDraw(firstColumn, Math.min(firstColumn + columnsInView, scopes.length), active.column),
  );

  $effect(() => {
    const { start, end } = view;
    if (end > start) untrack(() => onrange(start, end));
  });

  /** The nearest scroll offset at which an item shows whole, in the room that the headers leave. */
  const reveal = (offset: number, index: number, size: number, room: number) =>
    clamp(offset, (index + 1) * size - room, index * size);

  async function moveTo(next: Partial<typeof wanted>) {
    wanted = { ...active, ...next };
    await tick();
    if (!scroller) return;
    const { scrollTop, clientHeight } = scroller;
    scroller.scrollTop = reveal(scrollTop, active.line, ROW_HEIGHT, clientHeight - ROW_HEIGHT);
    scroller.scrollLeft = reveal(
      scroller.scrollLeft,
      active.column,
      CELL_WIDTH,
      width - NAME_WIDTH,
    );
    scroller.querySelector<HTMLElement>('[tabindex="0"]')?.focus({ preventScroll: true });
  }

  function open(line: number, column: number) {
    const item = row(line);
    if (!item) return;
    if (column === NAMES) navigate(['people', item.person.id], { tab: 'access' });
    else onedit(item, scopes[column] ?? null);
  }

  function onkeydown(event: KeyboardEvent) {
    const { line, column } = active;
    const page = Math.floor((scroller?.clientHeight ?? 0) / ROW_HEIGHT) - 1;
    const far = event.ctrlKey || event.metaKey;
    const moves: Record<string, Partial<typeof wanted>> = {
      ArrowUp: { line: line - 1 },
      ArrowDown: { line: line + 1 },
      ArrowLeft: { column: column - 1 },
      ArrowRight: { column: column + 1 },
      PageUp: { line: line - page },
      PageDown: { line: line + page },
      Home: { line: far ? 0 : line, column: NAMES },
      End: { line: far ? total - 1 : line, column: scopes.length - 1 },
    };
    const move = moves[event.key];
    if (event.altKey) return;
    if (move) void moveTo(move);
    else if (event.key === 'Enter' || event.key === ' ') open(line, column);
    else return;
    event.preventDefault();
  }

  const cellAt = (line: number, column: number) => ({
    tabindex: line === active.line && column === active.column ? 0 : -1,
    'aria-colindex': column + 2,
    onfocus: () => (wanted = { line, column }),
    onclick: () => open(line, column),
    onkeydown,
  });
  const leftOf = (column: number) => `${NAME_WIDTH + column * CELL_WIDTH}px`;
</script>

<div
  class="scroller"
  bind:this={scroller}
  bind:clientWidth={width}
  onscroll={(event) => (scrollLeft = event.currentTarget.scrollLeft)}
>
  <div
    role="grid"
    aria-label="Roles by person and {projectTerm()}"
    aria-rowcount={total + 1}
    aria-colcount={scopes.length + 1}
    style:width={leftOf(scopes.length)}
    style:--row-height="{ROW_HEIGHT}px"
    style:--name-width="{NAME_WIDTH}px"
    style:--cell-width="{CELL_WIDTH}px"
  >
    <div class="head muted small" role="rowgroup">
      <div class="line" role="row" aria-rowindex={1}>
        <div class="name" role="columnheader" aria-colindex={1}>Person</div>
        {#each columns as column (column)}
          <div
            class="cell"
            role="columnheader"
            aria-colindex={column + 2}
            style:left={leftOf(column)}
          >
            <span class="truncate">{scopes[column]?.name ?? 'Organisation'}</span>
          </div>
        {/each}
      </div>
    </div>
    <div class="body" role="rowgroup" style:height="{total * ROW_HEIGHT}px">
      {#each lines as line (line)}
        {@const item = row(line)}
        <div
          class="line"
          role="row"
          aria-rowindex={line + 2}
          aria-busy={!item}
          style:top="{line * ROW_HEIGHT}px"
        >
          <div class="name" role="rowheader" {...cellAt(line, NAMES)}>
            {#if item}
              <Avatar name={item.person.label} size={20} />
              <span class="truncate">{item.person.label}</span>
              {#if item.person.status !== 'active'}<StatusBadge status={item.person.status} />{/if}
            {:else}
              <span class="muted">Loading…</span>
            {/if}
          </div>
          {#each columns as column (column)}
            <div class="cell" role="gridcell" style:left={leftOf(column)} {...cellAt(line, column)}>
              {#if item}<GridCell access={item.access} scope={scopes[column] ?? null} />{/if}
            </div>
          {/each}
        </div>
      {/each}
    </div>
  </div>
</div>

<style>
  .scroller {
    flex: 1 1 0;
    min-height: 160px;
    overflow: auto;
    overflow-anchor: none;
    border-top: var(--hairline);
    isolation: isolate;
  }
  [role='grid'] {
    min-width: 100%;
  }
  .head {
    position: sticky;
    z-index: 2;
    top: 0;
    font-weight: 500;
  }
  .body {
    position: relative;
  }
  .line {
    width: 100%;
    height: var(--row-height);
    border-bottom: var(--hairline);
    background: var(--bg);
  }
  .body .line {
    position: absolute;
  }
  .name,
  .cell {
    display: flex;
    align-items: center;
    height: calc(var(--row-height) - 1px);
    border-right: var(--hairline);
    outline-offset: -2px;
  }
  .name {
    position: sticky;
    z-index: 1;
    left: 0;
    gap: var(--space-2);
    width: var(--name-width);
    padding: 0 var(--space-2) 0 var(--space-6);
    background: inherit;
  }
  .cell {
    position: absolute;
    top: 0;
    width: var(--cell-width);
    padding: 0 var(--space-1);
  }
  .head .cell {
    padding: 0 10px;
  }
  .body :is(.name, .cell):hover {
    background: var(--bg-hover);
    cursor: pointer;
  }
</style>
