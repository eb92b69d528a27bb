<!-- @component The filtered list of history entries, each with Undo. -->
<script lang="ts">
  import Undo2 from '@lucide/svelte/icons/undo-2';
  import { call } from '../../api/backend';
  import { useInfiniteList } from '../../api/query.svelte';
  import { href, route } from '../../app/router.svelte';
  import { projectTerm } from '../../app/session.svelte';
  import { searchHolders, searchPeopleAndBots, searchProjects } from '../../change/choices';
  import { undoing } from '../../change/perform.svelte';
  import Badge from '../../parts/Badge.svelte';
  import Button from '../../parts/Button.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import { formatCount } from '../../parts/format';
  import DayList from './DayList.svelte';
  import { byline } from './entries';
  import FilterBar from './FilterBar.svelte';
  import { changeFilter, changeKinds, isFiltered } from './filters';
  import { findHolder } from './holders';
  import IdFilter from './IdFilter.svelte';
  import Loaded from '../../parts/Loaded.svelte';
  import NoMatches from './NoMatches.svelte';
  import ShowMore from '../../parts/ShowMore.svelte';

  let { openRevision }: { openRevision: number | null } = $props();

  const SYSTEM = { value: 'system', label: 'The system', description: 'Command line, schedules' };
  const list = useInfiniteList('history list', changeFilter);

  async function searchActors(text: string, signal?: AbortSignal) {
    const system = SYSTEM.label.toLowerCase().includes(text.toLowerCase()) ? [SYSTEM] : [];
    return [...(await searchPeopleAndBots(text, signal)), ...system];
  }

  const findActor = async (id: string) =>
    id === SYSTEM.value ? { name: SYSTEM.label } : findHolder(id);
</script>

<FilterBar kinds={changeKinds()}>
  <IdFilter name="actor" label="Made by" search={searchActors} find={findActor} />
  <IdFilter name="subject" label="About" search={searchHolders} find={findHolder} />
  <IdFilter
    name="project"
    label={projectTerm('Project')}
    search={searchProjects}
    find={(project) => call('project show', { project })}
  />
</FilterBar>

<Loaded query={list.query}>
  {#if list.items?.length}
    <DayList items={list.items} key={({ revision }) => revision} openKey={openRevision}>
      {#snippet line(entry)}
        <div class="grow">
          <a href={href(`/history/${entry.revision}`, route.query)}>
            {entry.summary}
          </a>
          <p class="muted small">
            {byline(entry)}
            {#if entry.undoes !== null}· undoing an earlier change{/if}
          </p>
        </div>
        {#if entry.undone_by !== null}<Badge>Undone</Badge>{/if}
        <div class="undo">
          <Button
            size="sm"
            variant="ghost"
            icon={Undo2}
            aria-label="Undo: {entry.summary}"
            unavailable={entry.undo.reason}
            onclick={() => (undoing.revision = entry.revision)}
          >
            Undo
          </Button>
        </div>
      {/snippet}
      {#snippet footer()}
        <p class="grow muted small">{formatCount(list.total, 'change')}</p>
        <ShowMore query={list.query} />
      {/snippet}
    </DayList>
  {:else if isFiltered(changeFilter())}
    <NoMatches />
  {:else}
    <EmptyState title="No changes yet" description="Every change that you may see appears here." />
  {/if}
</Loaded>

<style>
  a {
    color: inherit;
    text-decoration: none;
  }
  /* The whole line opens the entry. */
  a::after {
    content: '';
    position: absolute;
    inset: 0;
  }
  .undo {
    position: relative;
    flex: none;
  }
</style>
