<!-- @component The plan row by row: who is new, who has left, what changes, and what is wrong. -->
<script lang="ts">
  import type { PlannedRow, RowMessage } from '../../api/generated';
  import { formatNumber } from '../../parts/format';
  import Section from '../../parts/Section.svelte';
  import Tabs from '../../parts/Tabs.svelte';
  import FieldChanges from '../history/FieldChanges.svelte';
  import type { Plan } from './draft.svelte';
  import Paged from './Paged.svelte';

  let { plan }: { plan: Plan } = $props();

  const peopleWho = (wanted: PlannedRow['outcome']) =>
    plan.people.filter(({ outcome }) => outcome === wanted);

  // A doubtful match is an error too, but is shown as its question.
  const asked = $derived(new Set(plan.questions.map(({ row }) => row)));
  const errors = $derived(plan.errors.filter(({ row }) => !asked.has(row)));
  const lists = $derived(
    [
      { value: 'errors', label: 'Errors', count: errors.length, items: errors },
      { value: 'left', label: 'Leavers', count: plan.left, items: peopleWho('left') },
      { value: 'changed', label: 'Changed', count: plan.updated, items: peopleWho('updated') },
      { value: 'new', label: 'New', count: plan.created, items: peopleWho('created') },
      { value: 'notices', label: 'Notices', count: plan.notices.length, items: plan.notices },
    ].filter(({ count }) => count > 0),
  );
  let wanted = $state<string>();
  const shown = $derived(lists.find(({ value }) => value === wanted) ?? lists[0]);
</script>

{#snippet line(item: PlannedRow | RowMessage)}
  {#if item.row || 'message' in item}
    <span class="number muted small numeric">{item.row ? `Row ${item.row}` : 'File'}</span>
  {/if}
  <div class="grow">
    {#if 'message' in item}
      <p>{item.message}</p>
    {:else}
      <p class="truncate">
        {item.label}
        {#if item.email !== item.label}<span class="muted">{item.email}</span>{/if}
      </p>
      <FieldChanges fields={item.changes} />
    {/if}
  </div>
{/snippet}

{#if shown}
  <Section title="Row by row">
    <Tabs label="Rows" tabs={lists} bind:value={() => shown.value, (value) => (wanted = value)}>
      <Paged label={shown.label} items={shown.items as (PlannedRow | RowMessage)[]} {line} />
      {#if shown.items.length < shown.count}
        <p class="muted small">
          These are the first {formatNumber(shown.items.length)} of {formatNumber(shown.count)}.
        </p>
      {/if}
    </Tabs>
  </Section>
{/if}

<style>
  .number {
    flex: none;
    align-self: flex-start;
    min-width: 56px;
    line-height: 20px;
  }
</style>
