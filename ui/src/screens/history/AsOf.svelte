<!-- @component Chooses a date or a period, and shows access then. -->
<script lang="ts">
  import CalendarClock from '@lucide/svelte/icons/calendar-clock';
  import { route, setQuery } from '../../app/router.svelte';
  import Button from '../../parts/Button.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import SearchInput from '../../parts/SearchInput.svelte';
  import Segmented from '../../parts/Segmented.svelte';
  import ZoneNote from '../../parts/ZoneNote.svelte';
  import AccessDifference from './AccessDifference.svelte';
  import DateFilter from './DateFilter.svelte';
  import PastAccess from './PastAccess.svelte';

  const VIEWS = [
    { value: 'date', label: 'On a date' },
    { value: 'difference', label: 'Between dates' },
  ];
  const SHORTCUTS = { 'A week ago': 7, '30 days ago': 30, '90 days ago': 90 };
  const DAY_MS = 86_400_000;

  const { at, from, to, search } = $derived(route.query);
  const comparing = $derived(route.query.view === 'difference');

  function goBack(days: number) {
    setQuery({ [comparing ? 'from' : 'at']: new Date(Date.now() - days * DAY_MS).toISOString() });
  }
</script>

<div class="toolbar">
  <Segmented
    label="View"
    options={VIEWS}
    value={comparing ? 'difference' : 'date'}
    onchange={(view) => setQuery({ view }, { replace: false })}
  />
  {#if comparing}
    <div class="control-slot"><DateFilter name="from" label="From" /></div>
    <div class="control-slot"><DateFilter name="to" label="To" /></div>
  {:else}
    <div class="control-slot"><DateFilter name="at" label="Date" /></div>
    <div class="control-slot">
      <SearchInput
        label="Search people"
        value={search ?? ''}
        onchange={(search) => setQuery({ search })}
      />
    </div>
  {/if}
  <ZoneNote />
</div>

{#if comparing && from}
  <AccessDifference {from} {to} />
{:else if !comparing && at}
  <PastAccess {at} {search} />
{:else}
  <EmptyState
    icon={CalendarClock}
    title="Choose a date"
    description={comparing
      ? 'See who has gained and lost what since then.'
      : 'See who had which roles at that moment.'}
  >
    {#each Object.entries(SHORTCUTS) as [label, days] (days)}
      <Button onclick={() => goBack(days)}>{label}</Button>
    {/each}
  </EmptyState>
{/if}

<style>
  .control-slot {
    flex: 1 1 200px;
    min-width: 0;
    max-width: 280px;
  }
</style>
