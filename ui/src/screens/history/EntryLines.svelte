<!-- @component History entries as short lines, each leading to its details. -->
<script lang="ts">
  import type { HistoryEntry } from '../../api/generated';
  import { href } from '../../app/router.svelte';
  import Badge from '../../parts/Badge.svelte';
  import RelativeTime from '../../parts/RelativeTime.svelte';
  import { byline } from './entries';

  let { entries }: { entries: HistoryEntry[] } = $props();
</script>

{#if entries.length}
  <ol>
    {#each entries as entry (entry.revision)}
      <li>
        <a href={href(`/history/${entry.revision}`)}>
          {entry.summary}
          {#if entry.undone_by !== null}<Badge>Undone</Badge>{/if}
          <span class="by muted small">{byline(entry)} · <RelativeTime value={entry.at} /></span>
        </a>
      </li>
    {/each}
  </ol>
{:else}
  <p class="muted">No changes yet.</p>
{/if}

<style>
  ol {
    margin: 0 calc(-1 * var(--space-2));
    padding: 0;
    list-style: none;
  }
  a {
    display: block;
    padding: 6px var(--space-2);
    border-radius: var(--radius);
    color: inherit;
    text-decoration: none;
  }
  a:hover {
    background: var(--bg-hover);
  }
  .by {
    display: block;
  }
</style>
