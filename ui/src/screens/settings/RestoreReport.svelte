<script lang="ts">
  import type { Restored } from '../../api/generated';
  import Badge from '../../parts/Badge.svelte';
  import Banner from '../../parts/Banner.svelte';
  import { formatCount, formatList, formatNumber } from '../../parts/format';

  let { report }: { report: Restored } = $props();

  const MOST_UNFOLDED = 5;
  const differences = $derived(
    [
      { title: 'People added since, who would be lost', ...report.lost_people },
      { title: 'Blocked or deleted people who would be active again', ...report.returning_people },
      { title: 'Removed roles that would be back', ...report.returning_grants },
      { title: 'Revoked keys that would work again', ...report.returning_keys },
    ].filter(({ count }) => count > 0),
  );
</script>

{#each differences as { title, count, names } (title)}
  <details open={count <= MOST_UNFOLDED}>
    <summary>{title} <Badge tone="warning">{formatNumber(count)}</Badge></summary>
    <ul class="muted">
      {#each names as name, at (at)}<li>{name}</li>{/each}
      {#if count > names.length}<li>and {formatCount(count - names.length, 'other')}</li>{/if}
    </ul>
  </details>
{:else}
  <p>Nobody would be lost, and no removed person, role or key would come back.</p>
{/each}
{#if report.set_up_again.length > 0}
  <Banner tone="warning" title="This backup came without its install key">
    You will have to set up again: {formatList(report.set_up_again)}.
  </Banner>
{/if}

<style>
  summary {
    min-height: 24px;
    cursor: pointer;
  }

  ul {
    margin: 0;
    padding-left: var(--space-8);
    overflow-wrap: anywhere;
  }
</style>
