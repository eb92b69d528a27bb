<!-- @component Edits the public URL and self sign-up. -->
<script lang="ts">
  import type { Settings } from '../../api/generated';
  import { session } from '../../app/session.svelte';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import Field from '../../parts/Field.svelte';
  import Select from '../../parts/Select.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import { Edit } from '../../change/edit.svelte';
  import EditConflict from './EditConflict.svelte';

  let { settings, onclose }: { settings: Settings; onclose: () => void } = $props();

  // svelte-ignore state_referenced_locally
  const edit = new Edit(settings, (saved) => ({
    public_url: saved.public_url ?? '',
    sign_up: saved.sign_up ?? '',
  }));
  const change = new Change('settings update', () => edit.changes, { preview: false });
  const options = $derived([
    { value: '', label: 'Off' },
    ...(session.me?.organisations ?? []).map(({ slug, name }) => ({
      value: slug,
      label: `Anyone may join ${name}`,
    })),
  ]);

  const describe = (form: typeof edit.form) => ({
    'Public URL': form.public_url,
    'Self sign-up': options.find(({ value }) => value === form.sign_up)?.label ?? form.sign_up,
  });
</script>

<ChangeDialog {change} {onclose} title="Address and sign-up">
  <Field
    label="Public URL"
    optional
    hint={session.isServer
      ? 'Where people reach this server.'
      : 'Only needed if a server also serves this file.'}
    error={change.errorFor('public_url')}
  >
    <TextInput
      inputmode="url"
      placeholder="https://rolebook.example.org"
      bind:value={edit.form.public_url}
    />
  </Field>
  <Field
    label="Self sign-up"
    hint="Newcomers confirm their address by mail, and start as plain members."
    error={change.errorFor('sign_up')}
  >
    <Select {options} bind:value={edit.form.sign_up} />
  </Field>
  <EditConflict problem={change.problem} {edit} {describe} />
</ChangeDialog>
