<!-- @component A page's tabs, with the open one kept in the address. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { navigate, route } from '../app/router.svelte';
  import Tabs from './Tabs.svelte';

  interface Props {
    label: string;
    /** The first is open unless the address names another. */
    tabs: { value: string; label: string; count?: number }[];
    children: Snippet<[string]>;
  }

  let { label, tabs, children }: Props = $props();
  const open = $derived(tabs.find(({ value }) => value === route.query.tab) ?? tabs[0]);
</script>

<Tabs
  page
  {label}
  {tabs}
  {children}
  bind:value={() => open?.value ?? '', (tab) => navigate(route.segments, { tab })}
/>
