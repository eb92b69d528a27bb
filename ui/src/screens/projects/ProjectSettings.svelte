<!-- @component A project's details, with archiving and deleting. -->
<script lang="ts">
  import type { Project } from '../../api/generated';
  import { navigate } from '../../app/router.svelte';
  import { projectTerm } from '../../app/session.svelte';
  import Button from '../../parts/Button.svelte';
  import DescriptionList from '../../parts/DescriptionList.svelte';
  import { formatDate } from '../../parts/format';
  import Section from '../../parts/Section.svelte';
  import ConfirmChange from '../../change/ConfirmChange.svelte';
  import EditProjectDialog from './EditProjectDialog.svelte';

  let { project }: { project: Project } = $props();

  const ARCHIVE = {
    verb: 'Archive',
    description: 'Its grants stay on record, but allow nothing until it is reopened.',
    archived: true,
  };
  const REOPEN = {
    verb: 'Reopen',
    description: 'The grants that it still has apply again.',
    archived: false,
  };

  const next = $derived(project.archived ? REOPEN : ARCHIVE);
  // Kept from when the dialog opens, so that another admin's change cannot reverse its meaning.
  let switching = $state.raw<typeof ARCHIVE | null>(null);
  let editing = $state(false);
  let deleting = $state(false);
</script>

<div class="page narrow">
  <Section title="Details">
    {#snippet actions()}
      <Button unavailable={project.edit.reason} onclick={() => (editing = true)}>Edit</Button>
    {/snippet}
    <DescriptionList
      items={[
        { label: 'Name', value: project.name },
        { label: 'Slug', value: project.slug },
        { label: 'Owner', value: project.owner.name },
        { label: 'New members get', value: project.default_role?.name ?? 'No role' },
        { label: 'Created', value: formatDate(project.created_at) },
      ]}
    />
  </Section>
  <div class="card stack">
    <Section title="{next.verb} this {projectTerm()}" description={next.description}>
      {#snippet actions()}
        <Button unavailable={project.edit.reason} onclick={() => (switching = next)}>
          {next.verb}
        </Button>
      {/snippet}
    </Section>
    <Section
      title="Delete this {projectTerm()}"
      description={project.delete.reason ??
        'Its grants go with it. Its members keep their accounts.'}
    >
      {#snippet actions()}
        <Button
          variant="danger"
          unavailable={project.delete.reason}
          onclick={() => (deleting = true)}
        >
          Delete
        </Button>
      {/snippet}
    </Section>
  </div>
</div>

{#if editing}
  <EditProjectDialog {project} onclose={() => (editing = false)} />
{:else if switching}
  <ConfirmChange
    name="project update"
    input={{ project: project.id, archived: switching.archived }}
    title="{switching.verb} {project.name}?"
    description={switching.description}
    submitLabel={switching.verb}
    danger={switching.archived}
    onclose={() => (switching = null)}
  />
{:else if deleting}
  <ConfirmChange
    name="project delete"
    input={{ project: project.id }}
    title="Delete {project.name}?"
    description="The {projectTerm()} and all its grants are deleted. Its members keep their accounts."
    submitLabel="Delete"
    danger
    onclose={() => (deleting = false)}
    ondone={() => navigate('/projects', {}, { replace: true })}
  />
{/if}
