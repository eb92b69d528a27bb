<!-- @component Everyone who has a permission, and how. -->
<script lang="ts">
  import UserSearch from '@lucide/svelte/icons/user-search';
  import { useInfiniteList } from '../../api/query.svelte';
  import { href, route } from '../../app/router.svelte';
  import { projectTerm } from '../../app/session.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import HolderTable from './HolderTable.svelte';
  import { question } from './question';
  import QuestionFields from './QuestionFields.svelte';

  const able = useInfiniteList('access who-can', question);
</script>

<div class="page">
  <QuestionFields />
  {#if question()}
    <HolderTable
      label="Who can"
      list={able}
      emptyTitle="Nobody can do this here"
      emptyHint="Try another {projectTerm()}, or give someone a role that allows it."
      explanation={({ id }) => href('/access/explain', { ...route.query, who: id })}
    />
  {:else}
    <EmptyState
      icon={UserSearch}
      title="Who can do this?"
      description="Choose a permission and {projectTerm(
        'a project',
      )} to see everyone who has it there, and how."
    />
  {/if}
</div>
