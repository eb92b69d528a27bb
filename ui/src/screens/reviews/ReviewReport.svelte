<!-- @component For an auditor: every grant, in a plain table that wraps and flows over printed pages. -->
<script lang="ts">
  import type { Ref, Review, ReviewItem } from '../../api/generated';
  import DescriptionList from '../../parts/DescriptionList.svelte';
  import { formatCount, formatDateTime, formatList } from '../../parts/format';
  import { formatDay } from '../../parts/zone';
  import Section from '../../parts/Section.svelte';
  import { HOLDER_KINDS, scopeOf, verdictCountsOf, verdictOf } from './wording';

  let { review, items }: { review: Review; items: ReviewItem[] } = $props();

  const HEADINGS = ['Holder', 'Role', 'Where', 'Verdict', 'Decided by', 'Still held'];

  const signed = (at: string, by: Ref | null) => formatDateTime(at) + (by ? `, by ${by.name}` : '');

  const facts = $derived([
    { label: 'Organisation', value: review.organisation },
    { label: 'Scope', value: review.scope },
    { label: 'Reviewers', value: formatList(review.reviewers.map(({ name }) => name)) },
    { label: 'Started', value: signed(review.created_at, review.created_by) },
    {
      label: 'Closed',
      value: review.closed_at
        ? signed(review.closed_at, review.closed_by)
        : 'Not yet. Verdicts can still change, and this review has revoked nothing.',
    },
    {
      label: 'Verdicts',
      value: `${formatCount(review.grants, 'grant')}: ${verdictCountsOf(review)}`,
    },
    { label: 'Report made', value: formatDateTime(Date.now()) },
  ]);
</script>

{#snippet note(text: string | null)}
  {#if text}<p class="muted small">{text}</p>{/if}
{/snippet}

<div class="page">
  <Section title="Access review report"><DescriptionList items={facts} /></Section>
  <table aria-label="Grants and verdicts">
    <thead>
      <tr>
        {#each HEADINGS as heading (heading)}<th scope="col" class="muted small">
            {heading}
          </th>{/each}
      </tr>
    </thead>
    <tbody>
      {#each items as item (item.id)}
        <tr>
          <th scope="row">{item.holder.name}{@render note(HOLDER_KINDS[item.holder_kind])}</th>
          <td>{item.role.name}{@render note(item.until && `until ${formatDay(item.until)}`)}</td>
          <td>{scopeOf(item)}</td>
          <td class:muted={!item.verdict} class:revoke={item.verdict === 'revoke'}>
            {verdictOf(item)}
          </td>
          <td>
            {item.decided_by?.name ?? (item.verdict ? 'The system' : '')}
            {@render note(item.decided_at && formatDateTime(item.decided_at))}
          </td>
          <td>{item.still_held ? 'Yes' : 'No'}</td>
        </tr>
      {/each}
    </tbody>
  </table>
</div>

<style>
  table {
    width: 100%;
    border-collapse: collapse;
  }
  th,
  td {
    max-width: 180px;
    padding: 6px var(--space-3) 6px 0;
    border-bottom: var(--hairline);
    overflow-wrap: break-word;
    text-align: left;
    vertical-align: top;
  }
  th {
    font-weight: 500;
  }
  .revoke {
    color: var(--danger);
    font-weight: 600;
  }
</style>
