<!-- @component Open while mounted. Not modal: the list beside it stays usable. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import type { Snippet } from 'svelte';
  import IconButton from './IconButton.svelte';
  import { isDialogOpen } from './keyboard';
  import { rememberFocus } from './modal.svelte';

  interface Props {
    title: string;
    subtitle?: string | null;
    width?: number;
    onclose: () => void;
    leading?: Snippet;
    actions?: Snippet;
    footer?: Snippet;
    children: Snippet;
  }

  let {
    title,
    subtitle,
    width = 480,
    onclose,
    leading,
    actions,
    footer,
    children,
  }: Props = $props();
  const titleId = $props.id();

  function holdFocus(panel: HTMLElement) {
    const restoreFocus = rememberFocus();
    panel.focus({ preventScroll: true });
    return () => void restoreFocus();
  }

  function closeOnEscape(event: KeyboardEvent) {
    if (event.key === 'Escape' && !event.defaultPrevented && !isDialogOpen()) onclose();
  }
</script>

<svelte:window onkeydown={closeOnEscape} />

<div
  class="panel"
  role="dialog"
  aria-labelledby={titleId}
  tabindex="-1"
  style:width="{width}px"
  {@attach holdFocus}
>
  <div class="head row">
    {@render leading?.()}
    <div class="grow">
      <h2 id={titleId} class="truncate">{title}</h2>
      {#if subtitle}<p class="truncate muted small">{subtitle}</p>{/if}
    </div>
    {@render actions?.()}
    <IconButton icon={X} label="Close panel" onclick={() => onclose()} />
  </div>
  <div class="body stack">{@render children()}</div>
  {#if footer}<div class="foot row">{@render footer()}</div>{/if}
</div>

<style>
  .panel {
    position: absolute;
    z-index: var(--layer-panel);
    inset: 0 0 0 auto;
    display: flex;
    flex-direction: column;
    max-width: 100%;
    border-left: 1px solid var(--border-strong);
    outline: 0;
    background: var(--bg);
    box-shadow: var(--shadow);
  }
  .head {
    flex: none;
    height: 56px;
    padding: 0 var(--space-3) 0 var(--space-5);
    border-bottom: var(--hairline);
  }
  .body {
    position: relative;
    flex: 1;
    padding: var(--space-4) var(--space-5);
    overflow-y: auto;
  }
  .body > :global(*) {
    flex-shrink: 0;
  }
  .foot {
    justify-content: flex-end;
    padding: var(--space-3) var(--space-5);
    border-top: var(--hairline);
  }
</style>
