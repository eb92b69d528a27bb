<!-- @component Tabs, of which only the open one is rendered. -->
<script lang="ts" generics="Value extends string">
  import { Tabs } from 'bits-ui';
  import type { Snippet } from 'svelte';
  import Badge from './Badge.svelte';
  import { formatNumber } from './format';

  interface Props {
    label: string;
    tabs: readonly { value: Value; label: string; count?: number }[];
    value: Value;
    /** Spans a whole screen under its PageHeader, and fills the height. */
    page?: boolean;
    onchange?: (value: Value) => void;
    children: Snippet<[Value]>;
  }

  let { label, tabs, value = $bindable(), page = false, onchange, children }: Props = $props();

  function choose(next: string) {
    value = next as Value;
    onchange?.(next as Value);
  }
</script>

<div class="tabs" class:fill={page}>
  <Tabs.Root bind:value={() => value, choose} class="tabs-root">
    <Tabs.List aria-label={label} class="tabs-list">
      {#each tabs as tab (tab.value)}
        <Tabs.Trigger value={tab.value} class="tabs-tab">
          {tab.label}
          {#if tab.count}<Badge>{formatNumber(tab.count)}</Badge>{/if}
        </Tabs.Trigger>
      {/each}
    </Tabs.List>
    {#each tabs as tab (tab.value)}
      <Tabs.Content value={tab.value} class="tabs-panel">
        {#if tab.value === value}{@render children(value)}{/if}
      </Tabs.Content>
    {/each}
  </Tabs.Root>
</div>

<style>
  .tabs,
  .tabs :global(:is(.tabs-root, .tabs-panel)) {
    display: flex;
    flex-direction: column;
    min-width: 0;
    outline-offset: -2px;
  }
  .tabs :global(.tabs-list) {
    display: flex;
    flex: none;
    gap: var(--space-5);
    overflow-x: auto;
    box-shadow: inset 0 -1px var(--border);
  }
  .tabs :global(.tabs-tab) {
    display: flex;
    flex: none;
    align-items: center;
    gap: 6px;
    min-width: 24px;
    height: 36px;
    border-bottom: 2px solid transparent;
    outline-offset: -2px;
    color: var(--text-muted);
    font-weight: 500;
  }
  .tabs :global(.tabs-tab:hover) {
    color: var(--text);
  }
  .tabs :global(.tabs-tab[aria-selected='true']) {
    border-color: var(--accent);
    color: var(--text);
  }
  .tabs:not(.fill) > :global(.tabs-root > .tabs-panel) {
    gap: var(--space-4);
    padding-top: var(--space-4);
  }
  .fill,
  .fill > :global(.tabs-root),
  .fill > :global(.tabs-root > .tabs-panel) {
    flex: 1;
    min-height: 0;
  }
  .fill > :global(.tabs-root > .tabs-list) {
    padding: 0 var(--space-6);
  }
  .fill > :global(.tabs-root > .tabs-panel) {
    overflow: auto;
  }
</style>
