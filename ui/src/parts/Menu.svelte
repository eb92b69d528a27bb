<!-- @component A button that opens a menu. -->
<script lang="ts">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import Ellipsis from '@lucide/svelte/icons/ellipsis';
  import type { Snippet } from 'svelte';
  import Button, { type ButtonProps } from './Button.svelte';
  import MenuPopup from './MenuPopup.svelte';
  import type { MenuEntry } from './types';

  interface Props extends Pick<ButtonProps, 'icon' | 'variant' | 'size' | 'unavailable'> {
    label: string;
    items: MenuEntry[];
    /** Writes the label on the button, which is otherwise an icon alone. */
    showLabel?: boolean;
    align?: 'start' | 'end';
    /** Content for a full-width button, such as the sidebar's. */
    children?: Snippet;
  }

  let { label, items, showLabel = false, align = 'end', children, ...rest }: Props = $props();

  // The popup exists only while open, which keeps a menu in every table row cheap.
  let anchor = $state<HTMLElement>();

  const trigger = $derived({
    'aria-haspopup': 'menu' as const,
    'aria-expanded': anchor !== undefined,
    onclick: (event: { currentTarget: HTMLElement }) =>
      (anchor = anchor ? undefined : event.currentTarget),
  });
</script>

{#if children}
  <button type="button" class="row" {...trigger}>{@render children()}</button>
{:else if showLabel}
  <Button {...rest} {...trigger}>{label}<ChevronDown size={14} /></Button>
{:else}
  <Button variant="ghost" icon={Ellipsis} aria-label={label} {...rest} {...trigger} />
{/if}
{#if anchor}
  <MenuPopup {anchor} {label} {items} {align} onclose={() => (anchor = undefined)} />
{/if}

<style>
  button {
    width: 100%;
    padding: var(--space-1) var(--space-2);
    border-radius: var(--radius);
    text-align: left;
  }
  button:hover,
  button[aria-expanded='true'] {
    background: var(--bg-active);
  }
</style>
