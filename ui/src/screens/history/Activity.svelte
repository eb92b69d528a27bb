<!-- @component Sign-ins and refused attempts. -->
<script lang="ts">
  import { useInfiniteList } from '../../api/query.svelte';
  import { searchPeopleAndBots } from '../../change/choices';
  import Badge from '../../parts/Badge.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import { formatCount } from '../../parts/format';
  import DayList from './DayList.svelte';
  import FilterBar from './FilterBar.svelte';
  import { ACTIVITY_KINDS, activityFilter, isFiltered } from './filters';
  import { findHolder } from './holders';
  import IdFilter from './IdFilter.svelte';
  import Loaded from '../../parts/Loaded.svelte';
  import NoMatches from './NoMatches.svelte';
  import ShowMore from '../../parts/ShowMore.svelte';

  const list = useInfiniteList('history activity', activityFilter);
</script>

<FilterBar kinds={ACTIVITY_KINDS}>
  <IdFilter name="who" label="Person or bot" search={searchPeopleAndBots} find={findHolder} />
</FilterBar>

<Loaded query={list.query}>
  {#if list.items?.length}
    <DayList items={list.items} key={({ id }) => id}>
      {#snippet line(event)}
        {@const kind = ACTIVITY_KINDS.find(({ value }) => value === event.kind)}
        <p class="grow">{event.sentence}</p>
        {#if event.source}<span class="muted small">from {event.source}</span>{/if}
        {#if kind}<Badge tone={kind.tone}>{kind.label}</Badge>{/if}
      {/snippet}
      {#snippet footer()}
        <p class="grow muted small">{formatCount(list.total, 'event')}</p>
        <ShowMore query={list.query} />
      {/snippet}
    </DayList>
  {:else if isFiltered(activityFilter())}
    <NoMatches />
  {:else}
    <EmptyState title="Nothing yet" description="Sign-ins and refused attempts appear here." />
  {/if}
</Loaded>
