<!-- @component Creates an organisation with its owner. -->
<script lang="ts">
  import { call } from '../../api/backend';
  import { reloadSession } from '../../app/connection.svelte';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import Combobox from '../../parts/Combobox.svelte';
  import Field from '../../parts/Field.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import type { Choice } from '../../parts/types';
  import { slugOf } from '../../parts/slug';

  let { onclose }: { onclose: () => void } = $props();

  let name = $state('');
  let typedSlug = $state<string | null>(null);
  let owner = $state<Choice | null>(null);
  const slug = $derived(typedSlug ?? slugOf(name));
  const change = new Change(
    'org create',
    () => (slug && owner ? { name, slug, owner: owner.value } : null),
    { undoable: false },
  );

  async function searchOwners(search: string, signal: AbortSignal): Promise<Choice[]> {
    const { items } = await call('account list', { search, limit: 20 }, { signal });
    const accounts = items.map(({ id, label, email }) => ({
      value: id,
      label,
      description: email ?? undefined,
    }));
    const isNew =
      /.@./.test(search) &&
      !items.some(({ email }) => email?.toLowerCase() === search.toLowerCase());
    return isNew
      ? [...accounts, { value: search, label: search, description: 'A new account' }]
      : accounts;
  }

  function ondone() {
    onclose();
    void reloadSession();
  }
</script>

<ChangeDialog {change} {onclose} {ondone} title="New organisation" submitLabel="Create">
  <Field label="Name" error={change.errorFor('name')}>
    <TextInput required bind:value={name} />
  </Field>
  <Field
    label="Slug"
    hint="Names it in the API and the command line. It cannot be changed."
    error={change.errorFor('slug')}
  >
    <TextInput required mono bind:value={() => slug, (typed) => (typedSlug = typed)} />
  </Field>
  <Field
    label="Owner"
    hint="An account, or the e-mail address of a new one."
    error={change.errorFor('owner')}
  >
    <Combobox search={searchOwners} bind:value={owner} />
  </Field>
</ChangeDialog>
