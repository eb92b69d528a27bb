<!-- @component Offboards a person, now or on a date. -->
<script lang="ts">
  import type { Outcome, PersonDetail, Receipt } from '../../../api/generated';
  import { useQuery } from '../../../api/query.svelte';
  import { problemOf } from '../../../api/types';
  import { Change } from '../../../change/change.svelte';
  import ChangeDialog from '../../../change/ChangeDialog.svelte';
  import DateTimeInput from '../../../parts/DateTimeInput.svelte';
  import ErrorState from '../../../parts/ErrorState.svelte';
  import Field from '../../../parts/Field.svelte';
  import Loading from '../../../parts/Loading.svelte';
  import RadioCards from '../../../parts/RadioCards.svelte';
  import type { Choice } from '../../../parts/types';
  import InventoryList from './InventoryList.svelte';
  import ReceiptDialog from './ReceiptDialog.svelte';
  import SuccessorField from './SuccessorField.svelte';

  let { person, onclose }: { person: PersonDetail; onclose: () => void } = $props();

  const TIMES = [
    { value: 'now', label: 'Now' },
    { value: 'later', label: 'On a date' },
  ];

  let when = $state('now');
  let date = $state<string | null>(null);
  let successor = $state<Choice | null>(null);
  let receipt = $state.raw<Outcome & Receipt>();

  const inventory = useQuery('user inventory', () => ({ who: person.id }));
  const ownsProjects = $derived((inventory.data ?? person).owned_projects.length > 0);
  const change = new Change('user offboard', () => {
    if (receipt || (when === 'later' && !date)) return null;
    return { who: person.id, successor: successor?.value, at: when === 'later' ? date : null };
  });
</script>

{#if receipt}
  <ReceiptDialog {receipt} email={person.email} {onclose} />
{:else}
  <ChangeDialog
    {change}
    {onclose}
    danger
    size="lg"
    title="Offboard {person.label}"
    description="They become inactive and are signed out everywhere. You get a receipt."
    submitLabel={when === 'later' ? 'Schedule' : 'Offboard now'}
    ondone={(outcome) => (receipt = outcome)}
  >
    <RadioCards label="When" options={TIMES} columns={2} bind:value={when} />
    {#if when === 'later'}
      <Field
        label="Leaves on"
        hint="Their access ends then, even if Rolebook is not running."
        error={change.errorFor('at')}
      >
        <DateTimeInput bind:value={date} />
      </Field>
    {/if}
    {#if ownsProjects}<SuccessorField
        bind:value={successor}
        error={change.errorFor('successor')}
      />{/if}
    {#if inventory.data}
      <InventoryList inventory={inventory.data} successor={successor?.label} />
    {:else if inventory.error}
      <ErrorState
        compact
        message={problemOf(inventory.error).message}
        onretry={inventory.refetch}
      />
    {:else}
      <Loading compact />
    {/if}
  </ChangeDialog>
{/if}
