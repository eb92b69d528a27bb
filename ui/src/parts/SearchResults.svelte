<!-- @component The list under a Combobox or the CommandPalette. Focus stays in their input. -->
<script lang="ts" generics="Result extends Omit<Choice, 'value'> & { group?: string }">
  import Check from '@lucide/svelte/icons/check';
  import type { Search } from './search.svelte';
  import type { Choice } from './types';

  interface Props {
    id: string;
    search: Search<Result>;
    onchoose: (result: Result) => void;
    isChosen?: (result: Result) => boolean;
    multiple?: boolean;
  }

  let { id, search, onchoose, isChosen, multiple = false }: Props = $props();

  const EMPTY_TEXT = {
    searching: 'Searching…',
    done: 'Nothing matches.',
    failed: 'The search failed. Type to try again.',
  };

  $effect(() => {
    document.getElementById(`${id}-${search.highlighted}`)?.scrollIntoView({ block: 'nearest' });
  });
</script>

<div
  {id}
  class="list"
  role="listbox"
  aria-label="Results"
  aria-multiselectable={multiple}
  tabindex="-1"
  hidden={search.results.length === 0}
  onmousedown={(event) => event.preventDefault()}
>
  {#each search.results as result, index (index)}
    {@const note = result.unavailable || result.description}
    {@const highlighted = index === search.highlighted}
    {#if result.group && result.group !== search.results[index - 1]?.group}
      <div class="group muted small" aria-hidden="true">{result.group}</div>
    {/if}
    <!-- svelte-ignore a11y_click_events_have_key_events -->
    <div
      id="{id}-{index}"
      class="popup-item"
      role="option"
      tabindex="-1"
      aria-selected={isChosen?.(result) ?? highlighted}
      aria-disabled={result.unavailable ? true : undefined}
      data-highlighted={highlighted ? '' : undefined}
      onpointermove={() => (search.highlighted = index)}
      onclick={() => onchoose(result)}
    >
      {#if result.icon}<result.icon size={16} />{/if}
      <span class="truncate">{result.label}</span>
      <span class="note grow truncate muted small" class:present={note}>{note}</span>
      {#if isChosen?.(result)}<Check size={16} />{/if}
    </div>
  {/each}
</div>
<div role="status">
  {#if search.results.length === 0}<p class="muted">{EMPTY_TEXT[search.status]}</p>{/if}
</div>

<style>
  .list {
    max-height: var(--list-height, 232px);
    padding: var(--space-1);
    overflow-y: auto;
    scroll-padding: 32px 0 var(--space-1);
  }
  .group {
    padding: var(--space-2) var(--space-2) var(--space-1);
  }
  .note.present {
    min-width: 35%;
  }
  p {
    padding: var(--space-3);
  }
</style>
