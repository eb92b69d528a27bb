<!-- @component The list's search and filters. -->
<script lang="ts">
  import { useAllItems } from '../../api/query.svelte';
  import { setQuery, setSearch } from '../../app/router.svelte';
  import { can, projectTerm } from '../../app/session.svelte';
  import SearchInput from '../../parts/SearchInput.svelte';
  import Select from '../../parts/Select.svelte';
  import type { Choice } from '../../parts/types';
  import { STATUSES, type Filter } from './view';

  let { filter }: { filter: Filter } = $props();

  const roles = useAllItems('role list', () => (can('role:read') ? {} : null));
  const projects = useAllItems('project list', () => ({}));
  const groups = useAllItems('group list', () =>
    can('group:read') || can('group:manage') ? {} : null,
  );

  const roleChoices = $derived(
    roles.data
      ?.filter(({ slug }) => slug !== 'visitor')
      .map(({ slug, name }) => ({ value: slug, label: name })),
  );
  // Derived by itself, so that typing a search does not redo a thousand options.
  const project = $derived(filter.project);
  // An address may name a project by its slug.
  const projectChoices = $derived(
    projects.data?.map(({ id, slug, name }) => ({
      value: slug === project ? slug : id,
      label: name,
    })),
  );
  const groupChoices = $derived(groups.data?.map(({ id, name }) => ({ value: id, label: name })));
</script>

{#snippet picker(key: keyof Filter, noun: string, choices: Choice[] | undefined)}
  {#if choices?.length}
    <div class="picker" class:wide={key === 'project'}>
      <Select
        aria-label="Filter by {noun}"
        value={filter[key] ?? ''}
        options={[{ value: '', label: `Any ${noun}` }, ...choices]}
        onchange={(value) => setQuery({ [key]: value }, { replace: false })}
      />
    </div>
  {/if}
{/snippet}

<div class="row grow">
  <div class="search">
    <SearchInput label="Search people" value={filter.search ?? ''} onchange={setSearch} />
  </div>
  {@render picker('role', 'role', roleChoices)}
  {@render picker('status', 'status', STATUSES)}
  {@render picker('project', projectTerm(), projectChoices)}
  {@render picker('group', 'group', groupChoices)}
</div>

<style>
  .search {
    flex: 0 1 280px;
    min-width: 0;
  }

  .search > :global(*) {
    width: 100%;
  }

  .picker {
    flex: 0 1 148px;
    min-width: 108px;
  }

  .wide {
    min-width: 124px;
  }
</style>
