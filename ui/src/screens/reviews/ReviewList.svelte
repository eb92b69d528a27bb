<!-- @component All access reviews, with their progress. -->
<script lang="ts">
  import ClipboardCheck from '@lucide/svelte/icons/clipboard-check';
  import Plus from '@lucide/svelte/icons/plus';
  import type { Review } from '../../api/generated';
  import { useAllItems } from '../../api/query.svelte';
  import { href, route, setQuery } from '../../app/router.svelte';
  import { can } from '../../app/session.svelte';
  import Badge from '../../parts/Badge.svelte';
  import Button from '../../parts/Button.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import { formatDate } from '../../parts/format';
  import PageHeader from '../../parts/PageHeader.svelte';
  import Pills from '../../parts/Pills.svelte';
  import Table from '../../parts/Table.svelte';
  import type { Column } from '../../parts/types';
  import LoadedOrRefused from '../roles/LoadedOrRefused.svelte';
  import NameLink from '../../parts/NameLink.svelte';
  import StartReviewDialog from './StartReviewDialog.svelte';
  import { progressOf } from './wording';

  const columns: Column[] = [
    { key: 'name', label: 'Review', grow: 1 },
    { key: 'reviewers', label: 'Reviewers', width: 160 },
    { key: 'progress', label: 'Progress', width: 140 },
    { key: 'state', label: 'Status', width: 170 },
  ];

  const reviews = useAllItems('review list', () => ({}));
  const unavailable = $derived(can('review:manage') ? null : 'You may not start reviews.');
</script>

{#snippet cell(review: Review, column: string)}
  {#if column === 'name'}
    <NameLink href={href(['reviews', review.id])} name={review.name} detail={review.scope} />
  {:else if column === 'reviewers'}
    <Pills items={review.reviewers.map(({ name }) => name)} max={1} />
  {:else if column === 'progress'}
    <span class="numeric">{progressOf(review)}</span>
  {:else}
    <div class="row">
      <Badge tone={review.closed_at ? 'neutral' : 'accent'}>
        {review.closed_at ? 'Closed' : 'Open'}
      </Badge>
      <span class="truncate muted small">{formatDate(review.closed_at ?? review.created_at)}</span>
    </div>
  {/if}
{/snippet}

<PageHeader title="Access reviews" description="Check that everyone still needs what they hold.">
  {#snippet actions()}
    <Button variant="primary" icon={Plus} {unavailable} onclick={() => setQuery({ new: 1 })}>
      Start review
    </Button>
  {/snippet}
</PageHeader>
<div class="page">
  <LoadedOrRefused query={reviews}>
    {#snippet children(rows)}
      <Table label="Access reviews" {columns} {rows} key={({ id }) => id} {cell}>
        {#snippet empty()}
          <EmptyState
            icon={ClipboardCheck}
            title="No reviews yet"
            description={unavailable
              ? 'A review appears here when you are asked to take part in it.'
              : 'Start one. Reviewers keep or revoke each grant, and you get a report for your auditor.'}
          />
        {/snippet}
      </Table>
    {/snippet}
  </LoadedOrRefused>
</div>
{#if route.query.new}<StartReviewDialog onclose={() => setQuery({ new: null })} />{/if}
