<!-- @component A value with a button that copies it. -->
<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import Copy from '@lucide/svelte/icons/copy';
  import Button from './Button.svelte';
  import { commandKey } from './keyboard';

  interface Props {
    label: string;
    value: string;
    hint?: string;
    /** Warns that it will not be shown again. */
    secret?: boolean;
  }

  let { label, value, hint, secret = false }: Props = $props();

  const id = $props.id();
  let text: HTMLElement;
  let outcome = $state<'copied' | 'failed'>();
  const note = $derived(hint ?? (secret ? 'Copy it now. It will not be shown again.' : ''));

  async function copy() {
    try {
      await navigator.clipboard.writeText(value);
      outcome = 'copied';
    } catch {
      // Pages served over plain HTTP have no clipboard API.
      getSelection()?.selectAllChildren(text);
      outcome = document.execCommand('copy') ? 'copied' : 'failed';
    }
  }

  $effect(() => {
    if (outcome !== 'copied') return;
    const timer = setTimeout(() => (outcome = undefined), 2000);
    return () => clearTimeout(timer);
  });
</script>

<div class="copy" role="group" aria-labelledby={id}>
  <span {id} class="label">{label}</span>
  <div class="box">
    <code class="grow" bind:this={text}>{value}</code>
    <Button size="sm" icon={outcome === 'copied' ? Check : Copy} onclick={copy} aria-live="polite">
      {outcome === 'copied' ? 'Copied' : 'Copy'}
    </Button>
  </div>
  {#if outcome === 'failed'}<p class="small" role="alert">
      Press {commandKey}+C to copy the selected text.
    </p>{/if}
  {#if note}<p class="muted small">{note}</p>{/if}
</div>

<style>
  .copy {
    display: grid;
    gap: var(--space-1);
  }
  .label {
    font-weight: 500;
  }
  .box {
    display: flex;
    gap: var(--space-2);
    padding: var(--space-1) var(--space-1) var(--space-1) var(--space-2);
    border: var(--hairline);
    border-radius: var(--radius);
    background: var(--bg-subtle);
  }
  code {
    padding: 2px 0;
    overflow-wrap: anywhere;
    white-space: pre-wrap;
    -webkit-user-select: all;
    user-select: all;
  }
</style>
