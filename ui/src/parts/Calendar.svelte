<!-- @component A month from which to pick a day. -->
<script lang="ts">
  import { parseDate } from '@internationalized/date';
  import ChevronLeft from '@lucide/svelte/icons/chevron-left';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import { Calendar } from 'bits-ui';

  /** Days are written `YYYY-MM-DD`. */
  let { day, onpick }: { day?: string; onpick: (day: string) => void } = $props();

  const { locale } = new Intl.DateTimeFormat().resolvedOptions();
</script>

<div class="calendar">
  <Calendar.Root
    type="single"
    {locale}
    fixedWeeks
    preventDeselect
    initialFocus
    value={day ? parseDate(day) : undefined}
    onValueChange={(picked) => picked && onpick(picked.toString())}
  >
    {#snippet children({ months, weekdays })}
      <div class="row">
        <Calendar.Heading class="grow" />
        <Calendar.PrevButton><ChevronLeft size={16} /></Calendar.PrevButton>
        <Calendar.NextButton><ChevronRight size={16} /></Calendar.NextButton>
      </div>
      {#each months as month (month.value.toString())}
        <Calendar.Grid>
          <Calendar.GridHead>
            <Calendar.GridRow>
              {#each weekdays as weekday, index (index)}
                <Calendar.HeadCell class="muted small">{weekday}</Calendar.HeadCell>
              {/each}
            </Calendar.GridRow>
          </Calendar.GridHead>
          <Calendar.GridBody>
            {#each month.weeks as week, index (index)}
              <Calendar.GridRow>
                {#each week as date (date.toString())}
                  <Calendar.Cell {date} month={month.value}><Calendar.Day /></Calendar.Cell>
                {/each}
              </Calendar.GridRow>
            {/each}
          </Calendar.GridBody>
        </Calendar.Grid>
      {/each}
    {/snippet}
  </Calendar.Root>
</div>

<style>
  .calendar :global {
    table {
      border-collapse: collapse;
    }
    th,
    td {
      padding: 0;
      font-weight: 400;
      text-align: center;
    }
    [data-calendar-heading] {
      padding-left: var(--space-2);
      font-weight: 600;
    }
    button,
    [data-bits-day] {
      display: grid;
      place-items: center;
      width: 32px;
      height: 28px;
      border-radius: var(--radius);
      cursor: pointer;
    }
    button:hover,
    [data-bits-day]:hover {
      background: var(--bg-active);
    }
    [data-bits-day][data-outside-month] {
      visibility: hidden;
    }
    [data-bits-day][data-today] {
      color: var(--accent-text);
      font-weight: 700;
    }
    [data-bits-day][data-selected] {
      background: var(--accent);
      color: var(--on-accent);
    }
  }
</style>
