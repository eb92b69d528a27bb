<!-- @component Edits a group's name and description. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { Group } from '../../api/generated';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import StaleNotice from '../../change/StaleNotice.svelte';
  import Field from '../../parts/Field.svelte';
  import TextArea from '../../parts/TextArea.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import { Edit } from '../../change/edit.svelte';

  let { group, onclose }: { group: Group; onclose: () => void } = $props();

  const edit = new Edit(
    untrack(() => group),
    ({ name, description }) => ({ name, description: description ?? '' }),
  );
  const change = new Change(
    'group update',
    () => edit.changes && { ...edit.changes, group: group.id },
  );
  const theirs = $derived(change.problem?.current as Group | undefined);
</script>

<ChangeDialog {change} {onclose} title="Edit {group.name}">
  <Field label="Name" error={change.errorFor('name')}>
    <TextInput bind:value={edit.form.name} />
  </Field>
  <Field label="Description" optional error={change.errorFor('description')}>
    <TextArea bind:value={edit.form.description} />
  </Field>
  {#if theirs}
    <StaleNotice
      problem={change.problem}
      fields={[
        { label: 'Name', theirs: theirs.name, yours: edit.form.name },
        { label: 'Description', theirs: theirs.description, yours: edit.form.description },
      ]}
      oncontinue={(version) => edit.continueFrom(theirs, version)}
    />
  {/if}
</ChangeDialog>
