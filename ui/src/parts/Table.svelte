<!-- @component For short lists. Long ones take VirtualTable. -->
<script lang="ts" generics="Row">
  import type { Snippet } from 'svelte';
  import type { Column } from './types';

  interface Props {
    label: string;
    columns: readonly Column[];
    rows: readonly Row[];
    key: (row: Row) => string | number;
    cell: Snippet<[row: Row, columnKey: string]>;
    /** Takes the table's place when there are no rows. */
    empty?: Snippet;
  }

  let { label, columns, rows, key, cell, empty }: Props = $props();

  function widthOf({ width, grow, actions }: Column) {
    if (actions) return `${width ?? 56}px`;
    return width && !grow ? `${width}px` : undefined;
  }
</script>

<div class="box">
  {#if rows.length === 0 && empty}
    {@render empty()}
  {:else}
    <table aria-label={label}>
      <thead>
        <tr>
          {#each columns as column (column.key)}
            <th
              scope="col"
              class="muted small"
              class:end={column.align}
              style:width={widthOf(column)}
            >
              <span class={column.actions ? 'visually-hidden' : 'truncate'}>{column.label}</span>
            </th>
          {/each}
        </tr>
      </thead>
      <tbody>
        {#each rows as row (key(row))}
          <tr>
            {#each columns as column (column.key)}
              <td class:end={column.align}>
                <div class={column.actions ? 'row actions' : 'cell truncate'}>
                  {@render cell(row, column.key)}
                </div>
              </td>
            {/each}
          </tr>
        {/each}
      </tbody>
    </table>
  {/if}
</div>

<style>
  .box {
    position: relative;
    border: var(--hairline);
    border-radius: var(--radius);
  }
  table {
    width: 100%;
    border-collapse: collapse;
    table-layout: fixed;
  }
  th {
    height: 32px;
    padding: 0 var(--space-3);
    font-weight: 500;
    text-align: left;
  }
  td {
    height: 40px;
    padding: 0 var(--space-2);
    border-top: var(--hairline);
  }
  /* Room for a focus ring inside the clipped cell. */
  .cell {
    padding: var(--space-1);
  }
  .end {
    font-variant-numeric: tabular-nums;
    text-align: right;
  }
  .actions {
    justify-content: flex-end;
  }
</style>
