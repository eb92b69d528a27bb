<!-- @component The grants under review, to keep or revoke singly or in bulk. -->
<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import X from '@lucide/svelte/icons/x';
  import type { Review, ReviewItem, Verdict } from '../../api/generated';
  import { route, setQuery } from '../../app/router.svelte';
  import { perform } from '../../change/perform.svelte';
  import Button from '../../parts/Button.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import { formatNumber } from '../../parts/format';
  import { formatDay } from '../../parts/zone';
  import ProgressBar from '../../parts/ProgressBar.svelte';
  import RelativeTime from '../../parts/RelativeTime.svelte';
  import { filterByLabel } from '../../parts/search.svelte';
  import SearchInput from '../../parts/SearchInput.svelte';
  import Select from '../../parts/Select.svelte';
  import { RowSelection } from '../../parts/selection.svelte';
  import type { Column } from '../../parts/types';
  import VirtualTable from '../../parts/VirtualTable.svelte';
  import NameLink from '../../parts/NameLink.svelte';
  import { sourceLabel } from '../access/givers';
  import VerdictButtons from './VerdictButtons.svelte';
  import { HOLDER_KINDS, scopeOf, progressOf, verdictCountsOf } from './wording';

  let { review, items }: { review: Review; items: ReviewItem[] } = $props();

  const columns: Column[] = [
    { key: 'holder', label: 'Holder', grow: 1, width: 150 },
    { key: 'role', label: 'Role', grow: 1, width: 170 },
    { key: 'seen', label: 'Last sign-in', width: 120 },
    { key: 'verdict', label: 'Verdict', width: 190 },
  ];
  const VERDICTS = [
    { value: '', label: 'Any verdict' },
    { value: 'undecided', label: 'Undecided' },
    { value: 'keep', label: 'Keep' },
    { value: 'revoke', label: 'Revoke' },
  ];

  const selection = new RowSelection();
  const { search = '', verdict = '' } = $derived(route.query);
  const filterKey = $derived(`${verdict} ${search}`);
  const rows = $derived(
    filterByLabel(
      items
        .filter((item) => !verdict || (item.verdict ?? 'undecided') === verdict)
        .map((item) => ({
          ...item,
          label: `${item.holder.name}, ${item.role.name}, ${scopeOf(item)}`,
        })),
      search,
    ),
  );
  const selected = $derived(rows.filter(({ id }) => selection.has(id)));
  const decidable = $derived(selected.filter(({ decide }) => decide.allowed));
  const refusal = $derived(selected.find(({ decide }) => !decide.allowed)?.decide.reason);
  const unavailable = $derived(decidable.length ? null : refusal);

  // A selection made under one filter must not reach rows that another shows.
  $effect(() => {
    void filterKey;
    return () => selection.clear();
  });

  const decide = (verdict: Verdict, chosen: ReviewItem[]) =>
    perform('review decide', { id: review.id, verdict, items: chosen.map(({ id }) => id) });

  async function decideSelected(verdict: Verdict) {
    if (await decide(verdict, decidable)) selection.clear();
  }
</script>

{#snippet cell(item: ReviewItem, column: string)}
  {#if column === 'holder'}
    <NameLink name={item.holder.name} detail={HOLDER_KINDS[item.holder_kind]} />
  {:else if column === 'role'}
    {@const end = item.until ? `, until ${formatDay(item.until)}` : ''}
    {@const source = item.given_by ? `, from ${sourceLabel(item.given_by)}` : ''}
    <NameLink
      name={item.role.name}
      detail={scopeOf(item) + (item.still_held ? end + source : ', no longer held')}
    />
  {:else if column === 'seen'}
    {#if item.holder_kind !== 'group'}<RelativeTime value={item.last_sign_in_at} />{/if}
  {:else}
    <VerdictButtons {item} ondecide={(verdict) => decide(verdict, [item])} />
  {/if}
{/snippet}

<div class="toolbar">
  <div class="grow">
    <ProgressBar
      label="{review.scope}: {progressOf(review)}"
      value={review.grants - review.undecided}
      max={review.grants}
      detail={verdictCountsOf(review)}
    />
  </div>
</div>
<div class="toolbar">
  {#if selected.length}
    <strong>{formatNumber(selected.length)} selected</strong>
    <Button icon={Check} {unavailable} onclick={() => decideSelected('keep')}>Keep selected</Button>
    <Button icon={X} {unavailable} onclick={() => decideSelected('revoke')}>Revoke selected</Button>
    {#if refusal}
      <span class="grow truncate muted">
        {formatNumber(selected.length - decidable.length)} left out. {refusal}
      </span>
    {/if}
  {:else}
    <SearchInput label="Search grants" value={search} onchange={(search) => setQuery({ search })} />
    <Select
      compact
      aria-label="Verdict"
      options={VERDICTS}
      value={verdict}
      onchange={(verdict) => setQuery({ verdict })}
    />
  {/if}
</div>
<VirtualTable
  label="Grants under review"
  {columns}
  total={rows.length}
  row={(index) => rows[index]}
  key={({ id }) => id}
  rowLabel={({ label }) => label}
  {cell}
  selection={review.closed_at ? undefined : selection}
  resetKey={filterKey}
>
  {#snippet empty()}
    <EmptyState title="No grant matches">
      <Button onclick={() => setQuery({ search: null, verdict: null })}>Show all grants</Button>
    </EmptyState>
  {/snippet}
</VirtualTable>
