<!-- @component One review: its grants and its report. -->
<script lang="ts">
  import Printer from '@lucide/svelte/icons/printer';
  import { printPage } from '../../api/backend';
  import { useQuery, useAllItems } from '../../api/query.svelte';
  import { navigate, route } from '../../app/router.svelte';
  import { showError } from '../../change/perform.svelte';
  import Badge from '../../parts/Badge.svelte';
  import Button from '../../parts/Button.svelte';
  import PageHeader from '../../parts/PageHeader.svelte';
  import Tabs from '../../parts/Tabs.svelte';
  import LoadedOrRefused from '../roles/LoadedOrRefused.svelte';
  import CloseReviewDialog from './CloseReviewDialog.svelte';
  import ReviewGrants from './ReviewGrants.svelte';
  import ReviewReport from './ReviewReport.svelte';

  let { id }: { id: string } = $props();

  const TABS = [
    { value: 'grants', label: 'Grants' },
    { value: 'report', label: 'Report' },
  ];

  const shown = useQuery('review show', () => ({ id }));
  const grants = useAllItems('review items', () => ({ id }));
  const closed = $derived(Boolean(shown.data?.closed_at));
  const tab = $derived(
    TABS.find(({ value }) => value === route.query.tab)?.value ?? (closed ? 'report' : 'grants'),
  );
  let closing = $state(false);

  const openTab = (next: string) => navigate(['reviews', id], { tab: next });
</script>

<PageHeader title={shown.data?.name ?? 'Review'} parent={{ label: 'Reviews', href: '#/reviews' }}>
  {#snippet badges()}
    {#if shown.data}
      <Badge tone={closed ? 'neutral' : 'accent'}>{closed ? 'Closed' : 'Open'}</Badge>
    {/if}
  {/snippet}
  {#snippet actions()}
    {#if tab === 'report' && grants.data}
      <Button icon={Printer} onclick={() => printPage().catch(showError)}>Print</Button>
    {/if}
    {#if shown.data && !closed}
      <Button
        variant="primary"
        unavailable={shown.data.close.reason}
        onclick={() => (closing = true)}
      >
        Close review
      </Button>
    {/if}
  {/snippet}
</PageHeader>
<LoadedOrRefused query={shown}>
  {#snippet children(review)}
    <Tabs page label="This review" tabs={TABS} value={tab} onchange={openTab}>
      <LoadedOrRefused query={grants}>
        {#snippet children(items)}
          {#if tab === 'report'}
            <ReviewReport {review} {items} />
          {:else}
            <ReviewGrants {review} {items} />
          {/if}
        {/snippet}
      </LoadedOrRefused>
    </Tabs>
    {#if closing}
      <CloseReviewDialog
        {review}
        onclose={() => (closing = false)}
        ondone={() => {
          closing = false;
          openTab('report');
        }}
      />
    {/if}
  {/snippet}
</LoadedOrRefused>
