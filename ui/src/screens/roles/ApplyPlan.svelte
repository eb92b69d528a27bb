<!-- @component The changes that applying a file would make. -->
<script lang="ts">
  import type { Outcome } from '../../api/generated';
  import Banner from '../../parts/Banner.svelte';
  import { formatCount } from '../../parts/format';
  import Section from '../../parts/Section.svelte';

  let { plan }: { plan: Outcome } = $props();
  const unlisted = $derived(plan.change_count - plan.changes.length);
</script>

{#if plan.change_count === 0}
  <Banner tone="success">Rolebook matches this file already. Nothing would change.</Banner>
{:else}
  <Section level={3} title="Plan: {formatCount(plan.change_count, 'change')}">
    <ul class="boxed-list" aria-label="Plan">
      {#each plan.changes as { sentence, fields }, index (index)}
        <li>
          {#if fields.length}
            <details>
              <summary>{sentence}</summary>
              {#each fields as { field, before, after }, position (position)}
                <p class="small muted">
                  {field.replaceAll('_', ' ')}: {before ?? 'not set'} → {after ?? 'not set'}
                </p>
              {/each}
            </details>
          {:else}
            {sentence}
          {/if}
        </li>
      {/each}
      {#if unlisted > 0}<li class="muted">And {formatCount(unlisted, 'more change')}.</li>{/if}
    </ul>
  </Section>
{/if}

<style>
  li {
    padding: var(--space-1) var(--space-3);
  }
  summary {
    padding: 2px 0;
    cursor: pointer;
  }
</style>
