<!-- @component Open while mounted: put it in an `{#if}` that `onclose` turns off. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { onMount, type Snippet } from 'svelte';
  import Banner from './Banner.svelte';
  import Button from './Button.svelte';
  import IconButton from './IconButton.svelte';
  import { modal } from './modal.svelte';

  interface Props {
    title: string;
    description?: string;
    size?: 'sm' | 'md' | 'lg';
    onclose: () => void;
    /** Adds the submit button, which is busy until a returned promise settles. */
    onsubmit?: () => unknown;
    submitLabel?: string;
    cancelLabel?: string;
    danger?: boolean;
    busy?: boolean;
    /** Why it cannot be submitted yet. */
    unavailable?: string | null;
    error?: string | null;
    /** Replaces the standard buttons. */
    footer?: Snippet;
    children?: Snippet;
  }

  let {
    title,
    description,
    size = 'md',
    onclose,
    onsubmit,
    submitLabel = 'Save',
    cancelLabel,
    danger = false,
    busy = false,
    unavailable,
    error,
    footer,
    children,
  }: Props = $props();

  const id = $props.id();
  let dialog: HTMLDialogElement;
  let submitting = $state(false);

  onMount(() => {
    const firstField = dialog.querySelector<HTMLElement>(
      '.body :is(input:not([type=radio]), input:checked, select, textarea):enabled',
    );
    (firstField ?? dialog.querySelector<HTMLElement>('footer button'))?.focus();
  });

  async function submit(event: SubmitEvent) {
    event.preventDefault();
    event.stopPropagation();
    if (busy || submitting || unavailable) return;
    submitting = true;
    try {
      await onsubmit?.();
    } finally {
      submitting = false;
    }
  }

  function cancel(event: Event) {
    // A file input's cancel event bubbles up to here too.
    if (event.target !== dialog) return;
    event.preventDefault();
    onclose();
  }
</script>

<dialog
  bind:this={dialog}
  class="popup {size}"
  aria-labelledby="{id}-title"
  aria-describedby={description ? `${id}-description` : undefined}
  oncancel={cancel}
  {@attach modal}
>
  <form onsubmit={submit}>
    <header>
      <div class="grow">
        <h2 id="{id}-title">{title}</h2>
        {#if description}<p id="{id}-description" class="muted">{description}</p>{/if}
      </div>
      <IconButton size="sm" icon={X} label="Close dialog" onclick={() => onclose()} />
    </header>
    {#if children}<div class="body stack">{@render children()}</div>{/if}
    {#if error}<div class="error"><Banner tone="danger">{error}</Banner></div>{/if}
    <footer class="row">
      {#if footer}
        {@render footer()}
      {:else}
        <Button onclick={() => onclose()}>{cancelLabel ?? (onsubmit ? 'Cancel' : 'Close')}</Button>
        {#if onsubmit}
          <Button
            type="submit"
            variant={danger ? 'danger' : 'primary'}
            busy={busy || submitting}
            {unavailable}
          >
            {submitLabel}
          </Button>
        {/if}
      {/if}
    </footer>
  </form>
</dialog>

<style>
  /* Fixed from the top, so that it does not jump as errors and previews appear. */
  dialog {
    width: 520px;
    max-width: calc(100vw - 32px);
    max-height: none;
    margin: 8vh auto auto;
    padding: 0;
    overflow: visible;
    text-align: left;
  }
  dialog::backdrop {
    background: var(--backdrop, rgb(0 0 0 / 0.4));
  }
  .sm {
    width: 420px;
  }
  .lg {
    width: 760px;
  }
  form {
    display: flex;
    flex-direction: column;
    max-height: 86vh;
  }
  header {
    display: flex;
    gap: var(--space-3);
    padding: var(--space-4) var(--space-5) var(--space-3);
  }
  h2 {
    font-size: var(--text-xl);
    line-height: 24px;
  }
  .body {
    position: relative;
    padding: var(--space-1) var(--space-5) var(--space-5);
    overflow-y: auto;
  }
  .body > :global(*) {
    flex-shrink: 0;
  }
  .error {
    padding: 0 var(--space-5) var(--space-3);
  }
  footer {
    justify-content: flex-end;
    padding: var(--space-3) var(--space-5);
    border-top: var(--hairline);
  }
</style>
