<!-- @component Starts a review: its scope and its reviewers. -->
<script lang="ts">
  import type { Review } from '../../api/generated';
  import { useQuery } from '../../api/query.svelte';
  import { navigate } from '../../app/router.svelte';
  import { projectTerm } from '../../app/session.svelte';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import { searchGroups, searchPeople, searchProjects } from '../../change/choices';
  import Combobox from '../../parts/Combobox.svelte';
  import Field from '../../parts/Field.svelte';
  import { formatCount } from '../../parts/format';
  import MultiCombobox from '../../parts/MultiCombobox.svelte';
  import Select from '../../parts/Select.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import type { Choice } from '../../parts/types';

  let { onclose }: { onclose: () => void } = $props();

  let name = $state('');
  let reviewers = $state<Choice[]>([]);
  let project = $state<Choice | null>(null);
  let group = $state<Choice | null>(null);
  let role = $state('');

  const grantable = useQuery('access options', () => ({}));
  const roles = $derived([
    { value: '', label: 'Any' },
    ...(grantable.data?.items ?? []).map(({ slug, name }) => ({ value: slug, label: name })),
  ]);
  const change = new Change('review start', () =>
    name.trim() && reviewers.length
      ? {
          name,
          reviewers: reviewers.map(({ value }) => value),
          project: project?.value,
          group: group?.value,
          role: role || null,
        }
      : null,
  );

  function open(review: Review) {
    onclose();
    navigate(['reviews', review.id]);
  }
</script>

<ChangeDialog
  {change}
  {onclose}
  ondone={open}
  title="Start a review"
  description="Nobody loses anything until the review is closed."
  submitLabel="Start review"
>
  <Field label="Name" error={change.errorFor('name')}>
    <TextInput required bind:value={name} />
  </Field>
  <div class="row">
    <Field label={projectTerm('Project')} error={change.errorFor('project')}>
      <Combobox placeholder="Any" search={searchProjects} bind:value={project} />
    </Field>
    <Field label="Role" error={change.errorFor('role')}>
      <Select options={roles} bind:value={role} />
    </Field>
    <Field label="Group" error={change.errorFor('group')}>
      <Combobox placeholder="Any" search={searchGroups} bind:value={group} />
    </Field>
  </div>
  {#if project}
    <p class="muted small">
      Roles on the whole organisation that reach {project.label} are reviewed too. Revoking one removes
      it everywhere.
    </p>
  {/if}
  <Field
    label="Reviewers"
    hint="They see the names of those under review. Nobody reviews their own access."
    error={change.errorFor('reviewers')}
  >
    <MultiCombobox required search={searchPeople} bind:value={reviewers} />
  </Field>
  {#if change.preview}
    <p role="status">
      {change.preview.scope}: {formatCount(change.preview.grants, 'grant')} to review.
    </p>
  {/if}
</ChangeDialog>
