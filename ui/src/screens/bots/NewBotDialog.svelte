<!-- @component Creates a bot, and opens its page. -->
<script lang="ts">
  import { navigate, setQuery } from '../../app/router.svelte';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import Field from '../../parts/Field.svelte';
  import TextArea from '../../parts/TextArea.svelte';
  import TextInput from '../../parts/TextInput.svelte';

  const form = $state({ name: '', description: '' });
  const change = new Change('bot create', () => (form.name.trim() ? form : null));
</script>

<ChangeDialog
  {change}
  title="New bot"
  submitLabel="Create bot"
  onclose={() => setQuery({ new: null })}
  ondone={({ id }) => navigate(['bots', id], {}, { replace: true })}
>
  <Field
    label="Name"
    hint="Short and without spaces, such as nightly-sync. It never changes."
    error={change.errorFor('name')}
  >
    <TextInput bind:value={form.name} />
  </Field>
  <Field label="Description" optional error={change.errorFor('description')}>
    <TextArea bind:value={form.description} />
  </Field>
</ChangeDialog>
