<!-- @component The grid with its filters, legend and editor. -->
<script lang="ts">
  import type { ComponentProps } from 'svelte';
  import { useQuery, useAllItems, usePagedRows } from '../../../api/query.svelte';
  import type { Item } from '../../../api/types';
  import { href, route, setQuery, setSearch } from '../../../app/router.svelte';
  import { can, projectTerm } from '../../../app/session.svelte';
  import Button from '../../../parts/Button.svelte';
  import EmptyState from '../../../parts/EmptyState.svelte';
  import { formatCount } from '../../../parts/format';
  import SearchInput from '../../../parts/SearchInput.svelte';
  import Select from '../../../parts/Select.svelte';
  import type { Choice } from '../../../parts/types';
  import Loaded from '../../../parts/Loaded.svelte';
  import ExportMenu from '../../import/ExportMenu.svelte';
  import { roleChoice } from '../holdings';
  import ScopeEditor from '../ScopeEditor.svelte';
  import { heldAt, KINDS, type Kind, type Scope } from './cells';
  import Grid from './Grid.svelte';
  import RoleMark from './RoleMark.svelte';

  const LEGEND: Record<Kind, string> = {
    direct: 'Direct',
    owner: 'As owner',
    group: 'Through a group',
    inherited: 'Organisation-wide',
    expired: 'Expired',
  };

  const filter = $derived.by(() => {
    const { search, project, group, role } = route.query;
    return { search, project, group, role, sort: 'name' as const };
  });
  const rows = usePagedRows('access grid', () => filter);
  const projects = useAllItems('project list', () => ({ archived: false }));
  const groups = useAllItems('group list', () => (can('group:read') ? {} : null));
  const roles = useQuery('access options', () => ({}));

  const awaited: ComponentProps<typeof Loaded<unknown>>['query'] = $derived(
    projects.data ? rows.first : projects,
  );
  const shownProjects = $derived(
    (projects.data ?? []).filter(({ id }) => !filter.project || id === filter.project),
  );
  const named = (items: { id: string; name: string }[] = []) =>
    items.map(({ id, name }) => ({ value: id, label: name }));

  let editing = $state.raw<Omit<ComponentProps<typeof ScopeEditor>, 'onclose'> | null>(null);

  function edit({ person, access }: Item<'access grid'>, project: Scope) {
    const holder = { id: person.id, name: person.label };
    editing = { holder, project, access: heldAt(access, project) };
  }
</script>

{#snippet choose(name: 'project' | 'group' | 'role', noun: string, options: Choice[])}
  <div class="filter">
    <Select
      compact
      aria-label="Filter by {noun}"
      options={[{ value: '', label: `Any ${noun}` }, ...options]}
      value={filter[name] ?? ''}
      onchange={(value) => setQuery({ [name]: value })}
    />
  </div>
{/snippet}

<div class="toolbar">
  <SearchInput label="Search people" value={filter.search} onchange={setSearch} />
  {@render choose('project', projectTerm(), named(projects.data))}
  {#if groups.data?.length}{@render choose('group', 'group', named(groups.data))}{/if}
  {@render choose(
    'role',
    'role',
    (roles.data?.items ?? []).map((role) => roleChoice(role, null)),
  )}
  <div class="export"><ExportMenu table="access" {filter} /></div>
</div>

<Loaded query={awaited}>
  {#if rows.total}
    {#key JSON.stringify(filter)}
      <Grid
        total={rows.total}
        row={rows.row}
        onrange={rows.onrange}
        scopes={[null, ...shownProjects]}
        onedit={edit}
      />
    {/key}
    <div class="legend row wrap" role="group" aria-label="Legend">
      {#each KINDS as kind (kind)}<RoleMark {kind} label={LEGEND[kind]} />{/each}
      <p class="muted small" role="status">
        {formatCount(rows.total, 'person', 'people')} ·
        {#if projects.data?.length === 0 && can('project:create')}
          <a href={href('/projects', { new: 1 })}>Create {projectTerm('a project')}</a>
        {:else}
          {formatCount(shownProjects.length, projectTerm())}
        {/if}
      </p>
    </div>
  {:else}
    <EmptyState title="Nobody matches" description="Try other words, or fewer filters.">
      <Button href={href('/access')}>Clear filters</Button>
    </EmptyState>
  {/if}
</Loaded>

{#if editing}<ScopeEditor {...editing} onclose={() => (editing = null)} />{/if}

<style>
  .filter > :global(.compact) {
    max-width: 120px;
  }
  .export {
    margin-left: auto;
  }
  .legend {
    flex: none;
    padding: var(--space-2) var(--space-6);
    border-top: var(--hairline);
  }
  p {
    margin-left: auto;
  }
</style>
