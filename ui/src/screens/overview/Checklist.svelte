<!-- @component Things to do, each with its button. -->
<script lang="ts" generics="Item extends { title: string; detail: string; icon: Icon; tone: Tone }">
  import type { Snippet } from 'svelte';
  import Section from '../../parts/Section.svelte';
  import type { Icon, Tone } from '../../parts/types';

  let { title, items, action }: { title: string; items: Item[]; action: Snippet<[Item]> } =
    $props();
</script>

{#if items.length}
  <Section {title}>
    <ul class="boxed-list" aria-label={title}>
      {#each items as item (item.title)}
        <li class="row">
          <span class="icon {item.tone}"><item.icon size={16} /></span>
          <div class="grow">
            <p>{item.title}</p>
            <p class="truncate muted small">{item.detail}</p>
          </div>
          {@render action(item)}
        </li>
      {/each}
    </ul>
  </Section>
{/if}

<style>
  li {
    gap: var(--space-3);
    padding: var(--space-2) var(--space-3);
  }
  .icon {
    display: flex;
    color: var(--text-muted);
  }
  .accent {
    color: var(--accent-text);
  }
  .success {
    color: var(--success);
  }
  .warning {
    color: var(--warning);
  }
</style>
