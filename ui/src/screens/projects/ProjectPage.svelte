<!-- @component One project: its members, settings and history. -->
<script lang="ts">
  import type { Project } from '../../api/generated';
  import { useQuery } from '../../api/query.svelte';
  import { href } from '../../app/router.svelte';
  import { can, projectTerm } from '../../app/session.svelte';
  import Badge from '../../parts/Badge.svelte';
  import RecordPage from '../../parts/RecordPage.svelte';
  import RecordTabs from '../../parts/RecordTabs.svelte';
  import HistoryFeed from '../history/HistoryFeed.svelte';
  import ProjectMembers from './ProjectMembers.svelte';
  import ProjectSettings from './ProjectSettings.svelte';

  let { id }: { id: string } = $props();
  const query = useQuery('project show', () => ({ project: id }));

  const tabsOf = ({ member_count: count }: Project) => [
    ...(count === null ? [] : [{ value: 'members', label: 'Members', count }]),
    { value: 'settings', label: 'Settings' },
    ...(can('history:read') ? [{ value: 'history', label: 'History' }] : []),
  ];
</script>

<RecordPage
  {query}
  noun={projectTerm('Project')}
  parent={{ label: projectTerm('Projects'), href: href('/projects') }}
>
  {#snippet badges(project)}
    {#if project.archived}<Badge tone="warning">Archived</Badge>{/if}
  {/snippet}
  {#snippet children(project)}
    <RecordTabs label={project.name} tabs={tabsOf(project)}>
      {#snippet children(tab)}
        {#if tab === 'members'}
          <ProjectMembers {project} />
        {:else if tab === 'settings'}
          <ProjectSettings {project} />
        {:else}
          <div class="page narrow"><HistoryFeed project={project.id} /></div>
        {/if}
      {/snippet}
    </RecordTabs>
  {/snippet}
</RecordPage>
