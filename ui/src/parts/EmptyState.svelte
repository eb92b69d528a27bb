<!-- @component Stands in for content that is not there, with the next step. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Icon } from './types';

  interface Props {
    title: string;
    description?: string;
    icon?: Icon;
    compact?: boolean;
    /** The next step. */
    children?: Snippet;
  }

  let { title, description, icon: Glyph, compact = false, children }: Props = $props();
</script>

<div class="empty" class:compact>
  {#if Glyph}<span class="icon muted"><Glyph size={20} /></span>{/if}
  <p><strong>{title}</strong></p>
  {#if description}<p class="muted">{description}</p>{/if}
  {#if children}<div class="row wrap">{@render children()}</div>{/if}
</div>

<style>
  .empty {
    display: flex;
    flex-direction: column;
    align-items: center;
    gap: var(--space-1);
    padding: var(--space-12) var(--space-6);
    text-align: center;
  }
  .compact {
    padding: var(--space-5);
  }
  .icon {
    display: flex;
    margin-bottom: var(--space-2);
    padding: 10px;
    border: var(--hairline);
    border-radius: var(--radius-lg);
  }
  p {
    max-width: 400px;
  }
  .row {
    justify-content: center;
    margin-top: var(--space-3);
  }
</style>
