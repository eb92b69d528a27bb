<!-- @component One person's roles in one scope, and the permissions that the other lacks there. -->
<script lang="ts">
  import type { Holding } from '../../api/generated';
  import { formatCount } from '../../parts/format';
  import { formatDay } from '../../parts/zone';
  import { sourceLabel } from '../access/givers';

  let { name, holdings, only }: { name: string; holdings: Holding[]; only: string[] } = $props();

  const FEW = 3;

  const termsOf = ({ group, given_by, until, state }: Holding) =>
    [
      group && `through ${group.name}`,
      given_by && `from ${sourceLabel(given_by)}`,
      until && `until ${formatDay(until)}`,
      (state === 'expired' || state === 'stale') && state,
    ]
      .filter(Boolean)
      .join(', ');
</script>

{#each holdings as holding, index (index)}
  <p>{holding.role.name} <span class="muted">{termsOf(holding)}</span></p>
{:else}
  <p class="muted">No role here</p>
{/each}
{#if only.length}
  <details open={only.length <= FEW}>
    <summary class="small">Only {name}: {formatCount(only.length, 'permission')}</summary>
    <ul class="mono">
      {#each only as permission (permission)}<li>{permission}</li>{/each}
    </ul>
  </details>
{/if}

<style>
  details {
    margin-top: var(--space-1);
    padding: 0 var(--space-2);
    border-radius: var(--radius);
    background: var(--accent-soft);
  }
  summary {
    padding: var(--space-1) 0;
    color: var(--accent-text);
    cursor: pointer;
  }
  ul {
    padding: 0 0 var(--space-1);
    list-style: none;
  }
</style>
