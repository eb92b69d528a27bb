<!-- @component The History screen and its tabs. -->
<script lang="ts">
  import Lock from '@lucide/svelte/icons/lock';
  import { navigate, route } from '../../app/router.svelte';
  import { can } from '../../app/session.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import PageHeader from '../../parts/PageHeader.svelte';
  import Tabs from '../../parts/Tabs.svelte';
  import ExportMenu from '../import/ExportMenu.svelte';
  import Activity from './Activity.svelte';
  import AsOf from './AsOf.svelte';
  import Changes from './Changes.svelte';
  import EntryPanel from './EntryPanel.svelte';
  import { changeFilter } from './filters';
  import Verify from './Verify.svelte';

  const TABS = [
    { value: 'changes', label: 'Changes' },
    { value: 'activity', label: 'Sign-ins and refusals' },
    { value: 'as-of', label: 'As of' },
    { value: 'verify', label: 'Verify' },
  ];
  const tabs = $derived(can('settings:manage') ? TABS : TABS.slice(0, 1));
  const tab = $derived(tabs.find(({ value }) => value === route.query.tab)?.value ?? 'changes');
  const revision = $derived(
    /^\d+$/.test(route.segments[1] ?? '') ? Number(route.segments[1]) : null,
  );
</script>

<PageHeader title="History" description="Who changed what, and when.">
  {#snippet actions()}
    {#if can('history:read') && tab === 'changes'}
      <ExportMenu table="history" filter={changeFilter()} />
    {/if}
  {/snippet}
</PageHeader>

{#if can('history:read')}
  <Tabs
    page
    label="History"
    {tabs}
    value={tab}
    onchange={(next) => navigate('/history', { tab: next !== 'changes' && next })}
  >
    {#snippet children(shown)}
      {#if shown === 'activity'}<Activity />
      {:else if shown === 'as-of'}<AsOf />
      {:else if shown === 'verify'}<Verify />
      {:else}<Changes openRevision={revision} />{/if}
    {/snippet}
  </Tabs>
  {#if revision !== null}
    {#key revision}
      <EntryPanel {revision} onclose={() => navigate('/history', route.query)} />
    {/key}
  {/if}
{:else}
  <EmptyState
    icon={Lock}
    title="You cannot read history"
    description="Ask an admin for a role that allows it."
  />
{/if}
