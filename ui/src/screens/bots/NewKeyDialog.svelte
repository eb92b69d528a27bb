<script lang="ts">
  import type { CreatedKey } from '../../api/generated';
  import { ask } from '../../api/query.svelte';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import Banner from '../../parts/Banner.svelte';
  import CopyField from '../../parts/CopyField.svelte';
  import Dialog from '../../parts/Dialog.svelte';
  import Field from '../../parts/Field.svelte';
  import Select from '../../parts/Select.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import EndField from '../access/EndField.svelte';
  import { roleChoice } from '../access/holdings';

  let { who, onclose }: { who: string; onclose: () => void } = $props();

  let name = $state('');
  let role = $state('');
  let until = $state<string | null>(null);
  let created = $state.raw<CreatedKey>();

  const options = ask('access options', () => ({}));
  // A cap gives nothing, so any role will do.
  const caps = $derived((options.data?.items ?? []).map((option) => roleChoice(option, null)));
  const change = new Change(
    'key create',
    () => (name.trim() ? { who, name, role: role || undefined, until } : null),
    { preview: false, undoable: false },
  );
</script>

{#if created}
  <Dialog title="Copy the key for {created.name}" cancelLabel="Done" {onclose}>
    {#if created.token}
      <CopyField label="Key" value={created.token} secret />
    {:else}
      <Banner tone="warning">
        The key was made, but the reply that held it was lost. Revoke it and make another.
      </Banner>
    {/if}
  </Dialog>
{:else}
  <ChangeDialog
    {change}
    {onclose}
    title="New key"
    description="It never does more than its holder may."
    submitLabel="Create key"
    ondone={(key) => (created = key)}
  >
    <Field label="Name" hint="What it is for." error={change.errorFor('name')}>
      <TextInput bind:value={name} />
    </Field>
    <Field
      label="Cap to a role"
      optional
      hint="The key then does only what this role may, too."
      error={change.errorFor('role')}
    >
      <Select options={[{ value: '', label: 'No cap' }, ...caps]} bind:value={role} />
    </Field>
    <EndField label="Expires" bind:value={until} error={change.errorFor('until')} />
  </ChangeDialog>
{/if}
