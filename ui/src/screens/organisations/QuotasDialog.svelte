<script lang="ts">
  import type { Organisation } from '../../api/generated';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import Field from '../../parts/Field.svelte';
  import { formatNumber } from '../../parts/format';
  import TextInput from '../../parts/TextInput.svelte';
  import { quotaKinds } from './quotas';

  let { organisation, onclose }: { organisation: Organisation; onclose: () => void } = $props();

  // svelte-ignore state_referenced_locally
  const quotas = $state({ ...organisation.quotas });
  const differs = $derived(
    quotaKinds().some(({ key }) => quotas[key] !== organisation.quotas[key]),
  );
  const change = new Change(
    'org quotas',
    () => (differs ? { ...quotas, organisation: organisation.id } : null),
    { preview: false, undoable: false },
  );
</script>

<ChangeDialog
  {change}
  {onclose}
  size="sm"
  title="Quotas of {organisation.name}"
  description="A quota stops additions. It removes nothing."
>
  {#each quotaKinds(organisation.project_word) as { key, label } (key)}
    <Field
      {label}
      hint="{formatNumber(organisation.usage[key] ?? 0)} in use."
      error={change.errorFor(key)}
    >
      <TextInput type="number" min={0} placeholder="No limit" bind:value={quotas[key]} />
    </Field>
  {/each}
</ChangeDialog>
