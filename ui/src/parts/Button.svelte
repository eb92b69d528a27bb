<!-- @component A button or link, which can be busy, or unavailable with a reason. -->
<script lang="ts" module>
  import type { HTMLAttributes } from 'svelte/elements';
  import type { Icon } from './types';

  export interface ButtonProps extends HTMLAttributes<HTMLElement> {
    variant?: 'primary' | 'secondary' | 'ghost' | 'danger';
    size?: 'sm' | 'md';
    type?: 'button' | 'submit';
    icon?: Icon;
    href?: string;
    busy?: boolean;
    /** Why it cannot be used. The button stays visible and focusable. */
    unavailable?: string | null;
    tip?: string;
    wide?: boolean;
  }
</script>

<script lang="ts">
  import Spinner from './Spinner.svelte';
  import { tooltip } from './tooltip';

  let {
    variant = 'secondary',
    size = 'md',
    type = 'button',
    icon: Glyph,
    href,
    busy = false,
    unavailable,
    tip,
    wide = false,
    onclick,
    children,
    class: extraClass,
    ...rest
  }: ButtonProps = $props();

  const reasonId = $props.id();
  const blocked = $derived(busy || Boolean(unavailable));
  const isLink = $derived(href !== undefined && !blocked);

  const click: ButtonProps['onclick'] = (event) => {
    if (blocked) event.preventDefault();
    else onclick?.(event);
  };
</script>

<svelte:element
  this={isLink ? 'a' : 'button'}
  {...isLink ? { href } : { type }}
  class={['button', variant, size, { wide, unavailable, square: !children }, extraClass]}
  aria-disabled={blocked || undefined}
  aria-busy={busy || undefined}
  aria-describedby={unavailable ? reasonId : undefined}
  {...rest}
  onclick={click}
  {@attach tooltip(unavailable || tip)}
>
  {#if busy}<Spinner />{:else if Glyph}<Glyph size={size === 'sm' ? 14 : 16} />{/if}
  {@render children?.()}
</svelte:element>
{#if unavailable}<span id={reasonId} hidden>{unavailable}</span>{/if}

<style>
  .button {
    --height: var(--control-height);
    display: inline-flex;
    flex: none;
    align-items: center;
    justify-content: center;
    gap: 6px;
    max-width: 100%;
    height: var(--height);
    padding: 0 var(--space-3);
    border: 1px solid transparent;
    border-radius: var(--radius);
    color: var(--text);
    font-weight: 500;
    text-decoration: none;
    white-space: nowrap;
  }
  .sm {
    --height: var(--control-height-sm);
    gap: var(--space-1);
    padding: 0 var(--space-2);
    font-size: var(--text-sm);
  }
  .square {
    width: var(--height);
    padding: 0;
  }
  .wide {
    width: 100%;
  }
  .primary {
    background: var(--accent);
    color: var(--on-accent);
  }
  .primary:hover {
    background: var(--accent-hover);
  }
  .secondary {
    border-color: var(--border-strong);
    background: var(--bg-raised);
  }
  .secondary:hover {
    background: var(--bg-hover);
  }
  .ghost {
    color: var(--text-muted);
  }
  .ghost:hover,
  .ghost[aria-expanded='true'] {
    background: var(--bg-active);
    color: var(--text);
  }
  .danger {
    background: var(--danger-solid);
    color: var(--on-accent);
  }
  .danger:hover {
    background: var(--danger-solid-hover);
  }
  .button[aria-busy] {
    cursor: progress;
  }
  .button.unavailable {
    border-color: var(--border);
    background: var(--bg-hover);
    color: var(--border-control);
    cursor: not-allowed;
  }
  .ghost.unavailable {
    border-color: transparent;
    background: none;
  }
</style>
