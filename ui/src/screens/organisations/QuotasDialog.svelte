<!-- @component Sets an organisation's quotas. -->
<script lang="ts">
  import type { Organisation } from '../../api/generated';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import StaleNotice from '../../change/StaleNotice.svelte';
  import Field from '../../parts/Field.svelte';
  import { formatNumber } from '../../parts/format';
  import TextInput from '../../parts/TextInput.svelte';
  import { quotaKinds } from './quotas';

  let { organisation, onclose }: { organisation: Organisation; onclose: () => void } = $props();

  // svelte-ignore state_referenced_locally
  const quotas = $state({ ...organisation.quotas });
  // svelte-ignore state_referenced_locally
  let version = $state(organisation.version);
  const differs = $derived(
    quotaKinds().some(({ key }) => quotas[key] !== organisation.quotas[key]),
  );
  const change = new Change(
    'org quotas',
    () => (differs ? { ...quotas, organisation: organisation.id, version } : null),
    { preview: false, undoable: false },
  );
  const theirs = $derived(change.problem?.current as Organisation | undefined);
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
  <StaleNotice
    problem={change.problem}
    fields={quotaKinds(organisation.project_word).map(({ key, label }) => ({
      label,
      theirs: theirs?.quotas[key]?.toString(),
      yours: quotas[key]?.toString(),
    }))}
    oncontinue={(newer) => (version = newer)}
  />
</ChangeDialog>
