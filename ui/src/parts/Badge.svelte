<!-- @component A short coloured label. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Icon, Tone } from './types';

  let {
    tone = 'neutral',
    icon: Glyph,
    children,
  }: { tone?: Tone; icon?: Icon; children: Snippet } = $props();
</script>

<span class="badge tone-{tone}">
  {#if Glyph}<Glyph size={12} />{/if}
  <span class="truncate">{@render children()}</span>
</span>

<style>
  .badge {
    display: inline-flex;
    flex: none;
    align-items: center;
    gap: var(--space-1);
    width: fit-content;
    max-width: 100%;
    height: 20px;
    padding: 0 6px;
    border-radius: var(--radius-sm);
    font-size: var(--text-sm);
    font-weight: 500;
    vertical-align: middle;
  }
  .tone-neutral {
    background: var(--bg-active);
    color: var(--text-muted);
  }
</style>
