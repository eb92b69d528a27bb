<!-- @component Registers or edits an application's permission. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { Level, Permission } from '../../api/generated';
  import { projectTerm } from '../../app/session.svelte';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import StaleNotice from '../../change/StaleNotice.svelte';
  import Field from '../../parts/Field.svelte';
  import Select from '../../parts/Select.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import type { Choice } from '../../parts/types';

  interface Props {
    /** Left out to register a new one. */
    permission?: Permission;
    catalogue: Permission[];
    onclose: () => void;
  }

  let { permission, catalogue, onclose }: Props = $props();

  const levels: Choice<Level | ''>[] = [
    { value: '', label: 'None: only roles that name it' },
    { value: 'viewer', label: 'Viewer, editor and admin' },
    { value: 'editor', label: 'Editor and admin' },
    { value: 'admin', label: 'Admin' },
  ];

  const opened = untrack(() => permission);
  let name = $state(opened?.name ?? '');
  let description = $state(opened?.description ?? '');
  let version = $state(opened?.version);
  let level = $state<Level | ''>(opened?.level ?? '');

  // Saving under a name that exists would replace that permission's description and level.
  const taken = $derived(
    !opened && catalogue.some((known) => known.name.toLowerCase() === name.trim().toLowerCase()),
  );
  const change = new Change('permission save', () =>
    name.trim() && !taken ? { name, description, level: level || null, version } : null,
  );
  const theirs = $derived(change.problem?.current as Permission | undefined);
</script>

<ChangeDialog
  {change}
  {onclose}
  title={opened ? `Edit ${opened.name}` : 'Register a permission'}
  submitLabel={opened ? 'Save' : 'Register'}
>
  {#if !opened}
    <Field
      label="Name"
      hint="application/resource:action, such as blog/article:update."
      error={taken ? 'This permission is registered already.' : change.errorFor('name')}
    >
      <TextInput required mono bind:value={name} />
    </Field>
  {/if}
  <Field label="Description" optional error={change.errorFor('description')}>
    <TextInput bind:value={description} />
  </Field>
  <Field
    label="Level"
    hint="The built-in {projectTerm()} roles that hold it. Account admins hold every permission."
    error={change.errorFor('level')}
  >
    <Select options={levels} bind:value={level} />
  </Field>
  <StaleNotice
    problem={change.problem}
    fields={[
      { label: 'Description', theirs: theirs?.description, yours: description },
      { label: 'Level', theirs: theirs?.level, yours: level },
    ]}
    oncontinue={(newer) => (version = newer)}
  />
</ChangeDialog>
