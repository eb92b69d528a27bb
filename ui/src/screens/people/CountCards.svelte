<!-- @component Counts of people by kind, which also filter the list. -->
<script lang="ts">
  import type { PeopleCounts } from '../../api/generated';
  import { setQuery } from '../../app/router.svelte';
  import { projectTerm } from '../../app/session.svelte';
  import CountCard from '../../parts/CountCard.svelte';
  import type { Filter } from './view';

  let { counts, segment }: { counts?: PeopleCounts; segment: Filter['segment'] } = $props();

  const cards: [keyof PeopleCounts, string][] = $derived([
    ['all', 'All'],
    ['members', 'Members'],
    ['project_admins', `${projectTerm('Project')} admins`],
    ['admins', 'Account admins and above'],
    ['pending', 'Pending'],
    ['blocked', 'Blocked'],
  ]);

  // A status filter could contradict the card, which would then show nobody.
  function toggle(key: keyof PeopleCounts) {
    setQuery(
      { segment: key === 'all' || key === segment ? null : key, status: null },
      { replace: false },
    );
  }
</script>

<div class="row grow" role="group" aria-label="Kinds of people">
  {#each cards as [key, label] (key)}
    <CountCard
      {label}
      count={counts?.[key]}
      pressed={key === (segment ?? 'all')}
      onclick={() => toggle(key)}
    />
  {/each}
</div>
