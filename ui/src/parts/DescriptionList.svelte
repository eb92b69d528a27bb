<!-- @component Labels beside their values. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    items: { label: string; value: string | Snippet | null | undefined; note?: string }[];
    empty?: string;
  }

  let { items, empty = 'Not set' }: Props = $props();
</script>

<dl>
  {#each items as { label, value, note }, index (index)}
    <dt class="muted truncate">{label}</dt>
    <dd class:muted={!value}>
      {#if typeof value === 'function'}{@render value()}{:else}{value || empty}{/if}
      {#if note}<span class="note muted small">{note}</span>{/if}
    </dd>
  {/each}
</dl>

<style>
  dl {
    display: grid;
    grid-template-columns: 128px minmax(0, 1fr);
    gap: var(--space-2) var(--space-4);
  }
  .note {
    display: inline-block;
  }
</style>
