<!-- @component Changes in each week, as bars. -->
<script lang="ts">
  import type { Week } from '../../api/generated';
  import { formatCount, formatDate, formatNumber } from '../../parts/format';
  import Section from '../../parts/Section.svelte';

  let { weeks }: { weeks: Week[] } = $props();

  const HEIGHT = 120;
  const peak = $derived(Math.max(1, ...weeks.map(({ changes }) => changes)));
  const total = $derived(weeks.reduce((sum, { changes }) => sum + changes, 0));
  const slot = $derived(100 / weeks.length);

  // Weeks start at midnight in UTC, which is the day before in the Americas.
  const firstDay = ({ start }: Week) => formatDate(`${start.slice(0, 10)}T12:00`);
  const describe = (week: Week) =>
    `Week of ${firstDay(week)}: ${formatCount(week.changes, 'change')}`;
</script>

<Section
  title="Changes over time"
  description="{formatCount(total, 'change')} in the last {weeks.length} weeks."
>
  <figure>
    <div class="scale muted small numeric" aria-hidden="true">
      <span>{formatNumber(peak)}</span><span>0</span>
    </div>
    <svg width="100%" height={HEIGHT} role="img" aria-label="Bar chart of changes in each week">
      {#each [0.5, HEIGHT / 2, HEIGHT - 0.5] as y (y)}<line x2="100%" y1={y} y2={y} />{/each}
      {#each weeks as week, index (week.start)}
        {@const height = week.changes && Math.max(2, (week.changes / peak) * HEIGHT)}
        <g>
          <title>{describe(week)}</title>
          <rect class="slot" x="{index * slot}%" width="{slot}%" height={HEIGHT} />
          <rect
            x="{(index + 0.15) * slot}%"
            y={HEIGHT - height}
            width="{slot * 0.7}%"
            {height}
            rx="1.5"
          />
        </g>
      {/each}
    </svg>
    <div class="dates muted small" aria-hidden="true">
      <span>{weeks[0] && firstDay(weeks[0])}</span><span>This week</span>
    </div>
    <ul class="visually-hidden" aria-label="Changes in each week">
      {#each weeks as week (week.start)}<li>{describe(week)}</li>{/each}
    </ul>
  </figure>
</Section>

<style>
  figure {
    position: relative;
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    gap: var(--space-1) var(--space-2);
    padding-top: var(--space-2);
  }
  .scale,
  .dates {
    display: flex;
    justify-content: space-between;
  }
  .scale {
    flex-direction: column;
    margin: -8px 0;
    text-align: right;
  }
  .dates {
    grid-column: 2;
  }
  line {
    stroke: var(--border);
  }
  rect {
    fill: var(--accent);
  }
  .slot {
    fill: transparent;
  }
  g:hover .slot {
    fill: var(--bg-hover);
  }
</style>
