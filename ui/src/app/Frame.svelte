<!-- @component The layout of the signed-in app: the sidebar beside the screen. -->
<script lang="ts">
  import Search from '@lucide/svelte/icons/search';
  import type { Snippet } from 'svelte';
  import Badge from '../parts/Badge.svelte';
  import { formatNumber } from '../parts/format';
  import { commandKey } from '../parts/keyboard';
  import type { NavItem } from './navigation';
  import ThemeSwitch from './ThemeSwitch.svelte';

  interface Props {
    items: NavItem[];
    connection?: Snippet;
    person?: Snippet;
    banner?: Snippet;
    /** Adds a button that opens the command palette. */
    onsearch?: () => void;
    children: Snippet;
  }

  let { items, connection, person, banner, onsearch, children }: Props = $props();
  let main: HTMLElement;

  // Following the link would replace the route, which also lives in the hash.
  function skipToContent(event: MouseEvent) {
    event.preventDefault();
    main.focus();
  }
</script>

<div class="frame">
  <a class="skip popup" href="#content" onclick={skipToContent}>Skip to content</a>
  <aside aria-label="Sidebar">
    {@render connection?.()}
    {#if onsearch}
      <button type="button" class="item" onclick={onsearch}>
        <Search size={16} /><span class="grow">Search</span><kbd>{commandKey} K</kbd>
      </button>
    {/if}
    <nav aria-label="Main">
      {#each items as item (item.href)}
        <a class="item" href={item.href} aria-current={item.current ? 'page' : undefined}>
          <item.icon size={16} />
          <span class="grow truncate">{item.label}</span>
          {#if item.count}<Badge tone="accent">{formatNumber(item.count)}</Badge>{/if}
        </a>
      {/each}
    </nav>
    <div class="theme"><ThemeSwitch iconsOnly /></div>
    {@render person?.()}
  </aside>
  <main id="content" tabindex="-1" bind:this={main}>
    {@render banner?.()}
    <div class="stage"><div class="screen">{@render children()}</div></div>
  </main>
</div>

<style>
  .frame {
    display: grid;
    grid-template: minmax(0, 1fr) / clamp(184px, 18vw, 224px) minmax(0, 1fr);
    height: 100%;
  }
  .skip {
    position: fixed;
    top: var(--space-2);
    left: var(--space-2);
    padding: var(--space-2) var(--space-3);
  }
  .skip:not(:focus) {
    transform: translateY(-200%);
  }
  aside {
    display: flex;
    flex-direction: column;
    gap: var(--space-2);
    padding: var(--space-2);
    border-right: var(--hairline);
    background: var(--bg-subtle);
  }
  nav {
    display: flex;
    flex: 1;
    flex-direction: column;
    gap: 2px;
    overflow-y: auto;
  }
  .item {
    display: flex;
    flex: none;
    align-items: center;
    gap: var(--space-2);
    height: var(--control-height);
    padding: 0 var(--space-2);
    border-radius: var(--radius);
    outline-offset: -2px;
    color: var(--text-muted);
    font-weight: 500;
    text-align: left;
    text-decoration: none;
  }
  @media (max-height: 660px) {
    .item {
      height: 28px;
    }
  }
  .item:hover {
    background: var(--bg-hover);
    color: var(--text);
  }
  .item[aria-current] {
    background: var(--bg-active);
    color: var(--text);
  }
  .theme {
    padding: 0 var(--space-1);
  }
  main {
    display: flex;
    flex-direction: column;
    outline: 0;
  }
  /* Side panels anchor to the stage, so they stay put while the screen scrolls. */
  .stage {
    position: relative;
    flex: 1;
    min-height: 0;
    overflow: hidden;
  }
  .screen {
    display: flex;
    flex-direction: column;
    height: 100%;
    overflow: auto;
  }
</style>
