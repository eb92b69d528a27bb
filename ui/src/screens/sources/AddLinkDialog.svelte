<!-- @component Says by which id a source knows a person. -->
<script lang="ts">
  import { useQuery } from '../../api/query.svelte';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import { searchPeople } from '../../change/choices';
  import Banner from '../../parts/Banner.svelte';
  import Combobox from '../../parts/Combobox.svelte';
  import Field from '../../parts/Field.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import type { Choice } from '../../parts/types';
  import type { Source } from './sources';

  let { source, onclose }: { source: Source; onclose: () => void } = $props();

  const IDS = {
    file: 'As in the file’s column of external ids.',
    scim: 'The externalId that the client sends.',
    sso: 'The subject (“sub”) of their account at the provider.',
  };
  let person = $state<Choice | null>(null);
  let externalId = $state('');
  const pair = $derived(person && { source: source.id, who: person.value });
  const change = new Change('link add', () =>
    pair && externalId.trim() ? { ...pair, external_id: externalId } : null,
  );
  const earlier = useQuery('link list', () => pair);
  const replaced = $derived(earlier.data?.items[0]?.external_id);
</script>

<ChangeDialog
  {change}
  {onclose}
  title="Link a person to {source.name}"
  description={source.kind === 'sso'
    ? 'Whoever has this account at the provider can then sign in as this person.'
    : 'What the source says under this id is then about this person, whatever their address.'}
  submitLabel="Add link"
>
  <Field label="Person" error={change.errorFor('who')}>
    <Combobox required search={searchPeople} placeholder="Search people" bind:value={person} />
  </Field>
  <Field label="Id at the source" hint={IDS[source.kind]} error={change.errorFor('external_id')}>
    <TextInput required mono bind:value={externalId} />
  </Field>
  {#if replaced && replaced !== externalId.trim()}
    <Banner tone="warning">This replaces {replaced}, by which the source knows them now.</Banner>
  {/if}
</ChangeDialog>
