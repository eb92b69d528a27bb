<!-- @component The Overview screen: figures, what waits, findings and recent changes. -->
<script lang="ts">
  import type { Overview } from '../../api/generated';
  import { useQuery } from '../../api/query.svelte';
  import { href } from '../../app/router.svelte';
  import { can, session, projectTerm } from '../../app/session.svelte';
  import Banner from '../../parts/Banner.svelte';
  import CountCard from '../../parts/CountCard.svelte';
  import PageHeader from '../../parts/PageHeader.svelte';
  import GiveAccessDialog from '../access/GiveAccessDialog.svelte';
  import Loaded from '../../parts/Loaded.svelte';
  import ChangesChart from './ChangesChart.svelte';
  import Findings from './Findings.svelte';
  import FirstSteps from './FirstSteps.svelte';
  import MyAccess from './MyAccess.svelte';
  import RecentChanges from './RecentChanges.svelte';
  import Waiting from './Waiting.svelte';

  const query = useQuery('overview', () => ({}));
  const isAdmin = $derived(can('settings:manage'));
  let addingAdmin = $state(false);
  const onaddadmin = () => (addingAdmin = true);

  function figuresOf({ people, projects, groups, custom_roles }: Overview) {
    return [
      { label: 'People', count: people?.all, path: '/people' },
      { label: 'Admins', count: people?.admins, path: '/people?segment=admins' },
      { label: 'Pending', count: people?.pending, path: '/people?segment=pending' },
      {
        label: projectTerm('Projects'),
        count: can('project:read') ? projects : null,
        path: '/projects',
      },
      { label: 'Groups', count: groups, path: '/groups' },
      { label: 'Custom roles', count: custom_roles, path: '/roles' },
    ].flatMap(({ count, ...figure }) => (count == null ? [] : [{ count, ...figure }]));
  }
</script>

<PageHeader title="Overview" description={session.me?.organisation?.name} />

<Loaded {query}>
  {#snippet children(overview)}
    {@const figures = figuresOf(overview)}
    {@const isNew = isAdmin && (overview.people?.all === 1 || overview.projects === 0)}
    <div class="page">
      {#if figures.length > 1}
        <div class="row">
          {#each figures as { label, count, path } (path)}
            <CountCard {label} {count} href={href(path)} />
          {/each}
        </div>
      {/if}
      {#if isNew}<FirstSteps {overview} {onaddadmin} />{/if}
      <Waiting />
      {#if isAdmin}
        <Findings
          findings={overview.findings.filter(({ kind }) => !isNew || kind !== 'single_admin')}
          {onaddadmin}
        />
        {#if !isNew && overview.findings.length === 0}
          <Banner tone="success">Nothing needs your attention.</Banner>
        {/if}
      {:else if session.me?.id}
        <MyAccess id={session.me.id} />
      {/if}
      {#if can('history:read')}
        <div class="halves">
          {#if overview.weeks.length}<ChangesChart weeks={overview.weeks} />{/if}
          <RecentChanges />
        </div>
      {/if}
    </div>
  {/snippet}
</Loaded>

{#if addingAdmin}
  <GiveAccessDialog role="account_admin" onclose={() => (addingAdmin = false)} />
{/if}

<style>
  .halves {
    display: grid;
    align-items: start;
    grid-template-columns: repeat(auto-fit, minmax(300px, 1fr));
    gap: var(--space-6);
  }
</style>
