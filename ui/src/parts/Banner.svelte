<!-- @component A message with an icon, and optionally buttons. -->
<script lang="ts">
  import CircleAlert from '@lucide/svelte/icons/circle-alert';
  import CircleCheck from '@lucide/svelte/icons/circle-check';
  import Info from '@lucide/svelte/icons/info';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import X from '@lucide/svelte/icons/x';
  import type { Snippet } from 'svelte';
  import IconButton from './IconButton.svelte';
  import type { Tone } from './types';

  interface Props {
    tone?: Tone;
    title?: string;
    /** Edge to edge, for the frame's banner slot. */
    flush?: boolean;
    ondismiss?: () => void;
    actions?: Snippet;
    children?: Snippet;
  }

  let { tone = 'neutral', title, flush = false, ondismiss, actions, children }: Props = $props();

  const ICONS = {
    neutral: Info,
    accent: Info,
    success: CircleCheck,
    warning: TriangleAlert,
    danger: CircleAlert,
  };
  const Glyph = $derived(ICONS[tone]);
</script>

<div class="banner tone-{tone}" class:flush role={tone === 'danger' ? 'alert' : 'status'}>
  <span class="icon"><Glyph size={16} /></span>
  <div class="text grow">
    {#if title}<p><strong>{title}</strong></p>{/if}
    {@render children?.()}
  </div>
  {@render actions?.()}
  {#if ondismiss}<IconButton size="sm" icon={X} label="Dismiss" onclick={() => ondismiss()} />{/if}
</div>

<style>
  .banner {
    display: flex;
    flex: none;
    align-items: center;
    gap: var(--space-2);
    padding: var(--space-2) var(--space-3);
    border-radius: var(--radius);
  }
  .flush {
    padding-inline: var(--space-6);
    border-bottom: var(--hairline);
    border-radius: 0;
  }
  .icon {
    display: flex;
    align-self: flex-start;
    padding-top: var(--space-1);
  }
  .flush .icon {
    align-self: center;
    padding-top: 0;
  }
  .text {
    padding: 2px 0;
    color: var(--text);
    overflow-wrap: anywhere;
  }
  .tone-neutral {
    background: var(--bg-hover);
    color: var(--text-muted);
  }
</style>
