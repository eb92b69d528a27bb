<!-- @component Mount once; Ctrl/Cmd+K opens it. -->
<script lang="ts">
  import SearchIcon from '@lucide/svelte/icons/search';
  import { isDialogOpen } from './keyboard';
  import { modal } from './modal.svelte';
  import { Search, type SearchFunction } from './search.svelte';
  import SearchResults from './SearchResults.svelte';
  import type { Command } from './types';

  interface Props {
    /** Also asked with empty text on opening. Commands of one group come together. */
    search: SearchFunction<Command>;
    open?: boolean;
    placeholder?: string;
  }

  let {
    search: find,
    open = $bindable(false),
    placeholder = 'Find a person, project or action',
  }: Props = $props();

  const listId = $props.id();
  const search = new Search<Command>();
  let text = $state('');

  $effect(() => {
    if (open) return search.run(find, text);
    text = '';
    search.results = [];
  });

  function run(command: Command) {
    if (command.unavailable) return;
    open = false;
    // Focus goes back first, so that a dialog the command opens can return it there too.
    setTimeout(command.run);
  }

  function toggleOnShortcut(event: KeyboardEvent) {
    if (!(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== 'k') return;
    event.preventDefault();
    if (open || !isDialogOpen()) open = !open;
  }

  function closeOnBackdrop(event: MouseEvent) {
    if (event.target === event.currentTarget) open = false;
  }
</script>

<svelte:window onkeydown={toggleOnShortcut} />

{#if open}
  <dialog
    class="popup"
    aria-label="Command palette"
    onclose={() => (open = false)}
    onclick={closeOnBackdrop}
    {@attach modal}
  >
    <div class="row muted">
      <SearchIcon size={16} />
      <input
        class="grow"
        bind:value={text}
        role="combobox"
        aria-label={placeholder}
        {placeholder}
        autocomplete="off"
        spellcheck="false"
        aria-autocomplete="list"
        aria-controls={listId}
        aria-expanded={search.results.length > 0}
        aria-activedescendant={search.results.length > 0
          ? `${listId}-${search.highlighted}`
          : undefined}
        onkeydown={(event) => search.handleKey(event, run)}
      />
      <kbd>Esc</kbd>
    </div>
    <SearchResults id={listId} {search} onchoose={run} />
  </dialog>
{/if}

<style>
  dialog {
    --list-height: min(400px, 60vh);
    width: 560px;
    margin: 14vh auto auto;
    padding: 0;
  }
  dialog::backdrop {
    background: var(--backdrop, rgb(0 0 0 / 0.4));
  }
  .row {
    padding: 0 var(--space-3);
    border-bottom: var(--hairline);
  }
  input {
    height: 48px;
    padding: 0;
    border: 0;
    outline: 0;
    background: none;
    color: var(--text);
    font-size: var(--text-lg);
  }
</style>
