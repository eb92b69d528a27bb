<!-- @component The active or the archived projects. -->
<script lang="ts">
  import Folder from '@lucide/svelte/icons/folder';
  import { useAllItems } from '../../api/query.svelte';
  import { href, route, setQuery } from '../../app/router.svelte';
  import { can, projectTerm } from '../../app/session.svelte';
  import Button from '../../parts/Button.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import { formatNumber } from '../../parts/format';
  import PageHeader from '../../parts/PageHeader.svelte';
  import Segmented from '../../parts/Segmented.svelte';
  import type { Column } from '../../parts/types';
  import NewButton from '../../parts/NewButton.svelte';
  import RecordTable from '../../parts/RecordTable.svelte';
  import NewProjectDialog from './NewProjectDialog.svelte';

  const COLUMNS: Column[] = [
    { key: 'slug', label: 'Slug', width: 110, grow: 1 },
    { key: 'owner', label: 'Owner', width: 140, grow: 2 },
    { key: 'members', label: 'Members', width: 80, align: 'end' },
    { key: 'role', label: 'New members get', width: 140, grow: 1 },
  ];
  const STATES = [
    { value: 'active', label: 'Active' },
    { value: 'archived', label: 'Archived' },
  ];

  const archived = $derived(Boolean(route.query.archived));
  const projects = useAllItems('project list', () => ({ archived }));
</script>

<PageHeader title={projectTerm('Projects')}>
  {#snippet actions()}<NewButton noun={projectTerm()} needs="project:create" />{/snippet}
</PageHeader>

<RecordTable label={projectTerm('Projects')} screen="projects" query={projects} columns={COLUMNS}>
  {#snippet filters()}
    <Segmented
      label="Show"
      options={STATES}
      bind:value={
        () => (archived ? 'archived' : 'active'),
        (shown) => setQuery({ archived: shown === 'archived' && 1 })
      }
    />
  {/snippet}
  {#snippet cell(project, column)}
    {#if column === 'slug'}
      <span class="mono small muted">{project.slug}</span>
    {:else if column === 'owner'}
      {project.owner.name}
    {:else if column === 'members'}
      {project.member_count === null ? '–' : formatNumber(project.member_count)}
    {:else}
      <span class:muted={!project.default_role}>{project.default_role?.name ?? 'No role'}</span>
    {/if}
  {/snippet}
  {#snippet empty()}
    {#if archived}
      <EmptyState icon={Folder} title="No archived {projectTerm('projects')}" />
    {:else if can('project:create')}
      <EmptyState
        icon={Folder}
        title="No {projectTerm('projects')} yet"
        description="Access applies to {projectTerm(
          'a project',
        )}. Create one, then give people roles on it."
      >
        <Button onclick={() => setQuery({ new: 1 })}>Create {projectTerm('a project')}</Button>
      </EmptyState>
    {:else}
      <EmptyState
        icon={Folder}
        title="You are in no {projectTerm('projects')} yet"
        description="Ask for a role, and someone who can give it will decide."
      >
        <Button href={href('/requests', { new: 1 })}>Request access</Button>
      </EmptyState>
    {/if}
  {/snippet}
</RecordTable>

{#if route.query.new}<NewProjectDialog onclose={() => setQuery({ new: null })} />{/if}
