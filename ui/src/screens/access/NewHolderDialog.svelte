<!-- @component Creates a group or a bot, and opens its page. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { navigate, setQuery } from '../../app/router.svelte';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import Field from '../../parts/Field.svelte';
  import TextArea from '../../parts/TextArea.svelte';
  import TextInput from '../../parts/TextInput.svelte';

  let { kind, nameHint }: { kind: 'group' | 'bot'; nameHint?: string } = $props();

  const form = $state({ name: '', description: '' });
  const operation = untrack(() => `${kind} create` as const);
  const change = new Change(operation, () => (form.name.trim() ? form : null));
</script>

<ChangeDialog
  {change}
  title="New {kind}"
  submitLabel="Create {kind}"
  onclose={() => setQuery({ new: null })}
  ondone={({ id }) => navigate([`${kind}s`, id], {}, { replace: true })}
>
  <Field label="Name" hint={nameHint} error={change.errorFor('name')}>
    <TextInput bind:value={form.name} />
  </Field>
  <Field label="Description" optional error={change.errorFor('description')}>
    <TextArea bind:value={form.description} />
  </Field>
</ChangeDialog>
