<!-- @component A role in the grid. Its shape and icon, not only its colour, tell how it is held. -->
<script lang="ts">
  import Building from '@lucide/svelte/icons/building';
  import Clock from '@lucide/svelte/icons/clock';
  import Crown from '@lucide/svelte/icons/crown';
  import Users from '@lucide/svelte/icons/users';
  import type { Kind } from './cells';

  let { kind, label }: { kind: Kind; label: string } = $props();

  const ICONS = { direct: null, owner: Crown, group: Users, inherited: Building, expired: Clock };
  const Glyph = $derived(ICONS[kind]);
</script>

<span class="mark small {kind}">
  {#if Glyph}<Glyph size={12} />{/if}
  <span class="label">{label}</span>
</span>

<style>
  .mark {
    display: flex;
    align-items: center;
    gap: var(--space-1);
    min-width: 0;
    height: 22px;
    padding: 0 6px;
    border: 1px solid transparent;
    border-radius: var(--radius-sm);
  }
  .mark > :global(svg) {
    flex: none;
  }
  .label {
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .direct {
    background: var(--accent-soft);
    color: var(--accent-text);
    font-weight: 500;
  }
  .owner,
  .group {
    border-color: var(--border-strong);
  }
  .inherited,
  .expired {
    color: var(--text-muted);
  }
  .expired {
    text-decoration: line-through;
  }
</style>
