<!-- @component Edits a project's name, owner and role for new members. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { Project } from '../../api/generated';
  import { useQuery } from '../../api/query.svelte';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import StaleNotice from '../../change/StaleNotice.svelte';
  import Field from '../../parts/Field.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import type { Choice } from '../../parts/types';
  import { Edit } from '../../change/edit.svelte';
  import OwnerAndRole from './OwnerAndRole.svelte';

  let { project, onclose }: { project: Project; onclose: () => void } = $props();

  const edit = new Edit(
    untrack(() => project),
    ({ name, owner, default_role }) => ({
      name,
      owner: { value: owner.id, label: owner.name } as Choice | null,
      default_role: default_role?.slug ?? '',
    }),
  );
  const change = new Change('project update', () => {
    const { changes } = edit;
    return changes && { ...changes, owner: changes.owner?.value, project: project.id };
  });

  const theirs = $derived(change.problem?.current as Project | undefined);
  const options = useQuery('access options', () => ({ project: project.id }));
  const role = $derived(options.data?.items.find(({ slug }) => slug === edit.form.default_role));
</script>

<ChangeDialog {change} {onclose} title="Edit {project.name}">
  <Field label="Name" error={change.errorFor('name')}>
    <TextInput bind:value={edit.form.name} />
  </Field>
  <OwnerAndRole
    bind:owner={edit.form.owner}
    bind:role={edit.form.default_role}
    project={project.id}
    {change}
  />
  {#if theirs}
    <StaleNotice
      problem={change.problem}
      fields={[
        { label: 'Name', theirs: theirs.name, yours: edit.form.name },
        { label: 'Owner', theirs: theirs.owner.name, yours: edit.form.owner?.label },
        { label: 'Role for new members', theirs: theirs.default_role?.name, yours: role?.name },
      ]}
      oncontinue={(version) => edit.continueFrom(theirs, version)}
    />
  {/if}
</ChangeDialog>
