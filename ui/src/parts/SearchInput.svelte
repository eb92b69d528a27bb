<!-- @component A search box that `/` focuses and Esc clears. -->
<script lang="ts">
  import Search from '@lucide/svelte/icons/search';
  import X from '@lucide/svelte/icons/x';
  import IconButton from './IconButton.svelte';
  import { isDialogOpen, isTyping } from './keyboard';

  interface Props {
    label: string;
    value?: string;
    placeholder?: string;
    /** Whether `/` focuses it. Turn off for a second search on one screen. */
    shortcut?: boolean;
    onchange?: (value: string) => void;
  }

  let { label, value = $bindable(), placeholder, shortcut = true, onchange }: Props = $props();
  let input: HTMLInputElement;

  function change(next: string) {
    value = next;
    onchange?.(next);
  }

  function clear() {
    change('');
    input.focus();
  }

  function clearOnEscape(event: KeyboardEvent) {
    if (event.key !== 'Escape' || !value) return;
    event.preventDefault();
    clear();
  }

  function focusOnSlash(event: KeyboardEvent) {
    if (!shortcut || event.key !== '/' || event.defaultPrevented || isTyping(event)) return;
    if (event.ctrlKey || event.metaKey || (isDialogOpen() && !input.closest('dialog'))) return;
    event.preventDefault();
    input.focus();
    input.select();
  }
</script>

<svelte:window onkeydown={focusOnSlash} />

<div class="control">
  <Search size={14} />
  <input
    bind:this={input}
    bind:value={() => value ?? '', change}
    type="search"
    aria-label={label}
    aria-keyshortcuts={shortcut ? '/' : undefined}
    placeholder={placeholder ?? label}
    autocomplete="off"
    spellcheck="false"
    onkeydown={clearOnEscape}
  />
  {#if value}
    <IconButton size="sm" icon={X} label="Clear" onclick={clear} />
  {:else if shortcut}
    <kbd aria-hidden="true">/</kbd>
  {/if}
</div>

<style>
  .control {
    border-color: var(--border-strong);
  }
  :global(:is(.toolbar, .row)) > .control {
    flex: 1 1 160px;
    max-width: 280px;
  }
  input::-webkit-search-cancel-button,
  input::-webkit-search-decoration {
    display: none;
  }
  kbd {
    margin-right: var(--space-1);
  }
</style>
