<!-- @component A person's roles, groups and owned projects. -->
<script lang="ts">
  import type { PersonDetail } from '../../../api/generated';
  import { href } from '../../../app/router.svelte';
  import { missingPermission, projectTerm } from '../../../app/session.svelte';
  import Button from '../../../parts/Button.svelte';
  import Section from '../../../parts/Section.svelte';
  import HoldingList from '../../access/HoldingList.svelte';
  import type { StartTask } from '../tasks';
  import GroupPlaces from './GroupPlaces.svelte';

  let { person, start }: { person: PersonDetail; start: StartTask } = $props();
  const cannotChange = $derived(person.actions.change_access.reason);
</script>

<div class="stack">
  <Section title="Roles" level={3}>
    {#snippet actions()}
      <Button size="sm" variant="ghost" href={href('/access/explain', { who: person.id })}>
        Explain
      </Button>
      <Button size="sm" variant="ghost" href={href('/access/compare', { left: person.id })}>
        Compare
      </Button>
      <Button size="sm" unavailable={cannotChange} onclick={() => start('give_access', person)}>
        Give access
      </Button>
    {/snippet}
    <HoldingList holder={{ id: person.id, name: person.label }} access={person.access} />
  </Section>
  <Section title="Groups" level={3}>
    {#snippet actions()}
      <Button
        size="sm"
        unavailable={missingPermission('group:manage', 'change groups')}
        onclick={() => start('add_to_group', person)}
      >
        Add to group
      </Button>
    {/snippet}
    <GroupPlaces {person} />
  </Section>
  {#if person.owned_projects.length}
    <Section title="{projectTerm('Projects')} owned" level={3}>
      <div class="links row wrap">
        {#each person.owned_projects as { id, name } (id)}
          <a class="truncate" href={href(['projects', id])}>{name}</a>
        {/each}
      </div>
    </Section>
  {/if}
</div>

<style>
  .links {
    column-gap: var(--space-4);
  }
</style>
