<!-- @component What Combobox and MultiCombobox share: the input and its list. -->
<script lang="ts" module>
  import type { HTMLInputAttributes } from 'svelte/elements';
  import type { SearchFunction } from './search.svelte';
  import type { Choice } from './types';

  export interface ComboboxProps<Item> extends Pick<
    HTMLInputAttributes,
    'placeholder' | 'disabled' | 'required' | 'aria-label'
  > {
    search: SearchFunction<Item>;
  }
</script>

<script lang="ts" generics="Item extends Choice">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import X from '@lucide/svelte/icons/x';
  import { useField } from './field';
  import { dropDownFrom } from './floating';
  import IconButton from './IconButton.svelte';
  import { Search } from './search.svelte';
  import SearchResults from './SearchResults.svelte';

  interface Props extends ComboboxProps<Item> {
    chosen: Item[];
    multiple?: boolean;
    onchange: (chosen: Item[]) => void;
  }

  let {
    search: find,
    chosen,
    multiple = false,
    onchange,
    disabled,
    required,
    ...rest
  }: Props = $props();

  const listId = $props.id();
  const field = useField();
  const search = new Search<Item>();
  let box = $state<HTMLElement>();
  let input: HTMLInputElement;
  let open = $state(false);
  let typed = $state<string | null>(null);
  const text = $derived(typed ?? (multiple ? '' : (chosen[0]?.label ?? '')));

  $effect(() => {
    if (open) return search.run(find, typed ?? '');
  });

  $effect(() => {
    input.setCustomValidity(required && chosen.length === 0 ? 'Choose from the list.' : '');
  });

  const isChosen = (item: Item) => chosen.some(({ value }) => value === item.value);
  const remove = (item: Item) => change(chosen.filter(({ value }) => value !== item.value));

  function change(next: Item[]) {
    onchange(next);
    input.focus();
    // Lets the surrounding Field drop its error.
    input.dispatchEvent(new Event('change', { bubbles: true }));
  }

  function type(next: string) {
    typed = next;
    open = true;
  }

  function close() {
    open = false;
    typed = null;
  }

  function choose(item: Item) {
    if (item.unavailable) return;
    if (multiple && isChosen(item)) remove(item);
    else change(multiple ? [...chosen, item] : [item]);
    if (!multiple || typed) close();
  }

  function onkeydown(event: KeyboardEvent) {
    const last = chosen.at(-1);
    if (event.key === 'Backspace' && text === '' && last) {
      if (!event.repeat) remove(last);
    } else if (open && event.key === 'Escape') {
      event.preventDefault();
      close();
    } else if (open) {
      search.handleKey(event, choose);
    } else if (event.key === 'ArrowDown') {
      event.preventDefault();
      open = true;
    }
  }

  function onclick() {
    if (!open) input.select();
    open = true;
  }
</script>

<div class="control" class:multiple bind:this={box}>
  {#each multiple ? chosen : [] as item (item.value)}
    <span class="chip small">
      <span class="truncate">{item.label}</span>
      {#if !disabled}<IconButton
          size="sm"
          icon={X}
          label="Remove {item.label}"
          onclick={() => remove(item)}
        />{/if}
    </span>
  {/each}
  <input
    bind:this={input}
    bind:value={() => text, type}
    role="combobox"
    autocomplete="off"
    spellcheck="false"
    aria-autocomplete="list"
    aria-required={required}
    aria-expanded={open && search.results.length > 0}
    aria-controls={open ? listId : undefined}
    aria-activedescendant={open && search.results.length > 0
      ? `${listId}-${search.highlighted}`
      : undefined}
    {disabled}
    {...field()}
    {...rest}
    {onkeydown}
    {onclick}
    onblur={close}
  />
  {#if !multiple && chosen.length > 0 && !disabled && !required}
    <IconButton size="sm" icon={X} label="Clear" onclick={() => change([])} />
  {:else}
    <span class="arrow muted"><ChevronDown size={14} /></span>
  {/if}
  {#if open && box}
    <div class="popup" {@attach dropDownFrom(box)}>
      <SearchResults id={listId} {search} {isChosen} {multiple} onchoose={choose} />
    </div>
  {/if}
</div>

<style>
  .multiple {
    flex-wrap: wrap;
  }
  .control > input {
    padding-right: var(--space-5);
  }
  .chip {
    display: flex;
    align-items: center;
    max-width: min(240px, 100%);
    height: 24px;
    padding: 0 var(--space-2);
    border-radius: var(--radius);
    background: var(--bg-hover);
  }
  .chip > :global(button) {
    margin-right: calc(-1 * var(--space-2));
  }
  /* Drawn over the input, so that clicking it opens the list. */
  .arrow {
    display: flex;
    width: 20px;
    margin-left: -24px;
    pointer-events: none;
  }
  .popup {
    position: fixed;
    overflow: hidden;
  }
</style>
