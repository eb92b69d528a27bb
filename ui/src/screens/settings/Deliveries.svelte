<!-- @component What became of each mail or webhook event, with a retry for those that did not arrive. -->
<script lang="ts">
  import { call } from '../../api/backend';
  import type { Delivery, DeliveryState } from '../../api/generated';
  import type { useInfiniteList } from '../../api/query.svelte';
  import { showError } from '../../change/perform.svelte';
  import Badge from '../../parts/Badge.svelte';
  import Button from '../../parts/Button.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import { formatCount } from '../../parts/format';
  import RelativeTime from '../../parts/RelativeTime.svelte';
  import ShowMore from '../../parts/ShowMore.svelte';
  import { toast } from '../../parts/toast.svelte';
  import type { Tone } from '../../parts/types';
  import LoadedSection from '../../parts/LoadedSection.svelte';

  interface Props {
    label: string;
    list: ReturnType<typeof useInfiniteList<'mail list' | 'webhook deliveries'>>;
    emptyText: string;
  }

  let { label, list, emptyText }: Props = $props();

  const REFRESH_MS = 3000;
  const STATES: Record<DeliveryState, { label: string; tone: Tone }> = {
    waiting: { label: 'Waiting', tone: 'warning' },
    sent: { label: 'Sent', tone: 'success' },
    failed: { label: 'Failed', tone: 'danger' },
  };

  // A delivery changes nothing in the directory, so no event tells of it.
  $effect(() => {
    const timer = setInterval(() => list.query.isFetching || list.query.refetch(), REFRESH_MS);
    return () => clearInterval(timer);
  });

  async function retry({ id }: Delivery) {
    await call('delivery retry', { id }).then(() => toast('It is being tried again.'), showError);
    await list.query.refetch();
  }
</script>

<LoadedSection query={list.query}>
  {#if list.items?.length}
    <ul class="card" aria-label={label}>
      {#each list.items as delivery (delivery.id)}
        <li class="row">
          <div class="grow">
            <p>{delivery.subject}</p>
            <p class="small muted">
              {#if delivery.to}To {delivery.to} ·{/if}
              <RelativeTime value={delivery.created_at} /> · {formatCount(
                delivery.attempts,
                'attempt',
              )}
              {#if delivery.state === 'waiting' && delivery.attempts > 0}· next <RelativeTime
                  value={delivery.next_attempt_at}
                />{/if}
            </p>
            {#if delivery.outcome && delivery.state !== 'sent'}<p class="small failure">
                {delivery.outcome}
              </p>{/if}
          </div>
          {#if delivery.state !== 'sent'}<Button size="sm" onclick={() => retry(delivery)}>
              Retry
            </Button>{/if}
          <Badge tone={STATES[delivery.state].tone}>{STATES[delivery.state].label}</Badge>
        </li>
      {/each}
    </ul>
    <ShowMore query={list.query} />
  {:else}
    <div class="card"><EmptyState compact title="Nothing yet" description={emptyText} /></div>
  {/if}
</LoadedSection>

<style>
  ul {
    margin: 0;
    padding: 0;
    list-style: none;
  }

  li {
    padding: var(--space-2) var(--space-4);
    overflow-wrap: anywhere;
  }

  li + li {
    border-top: var(--hairline);
  }

  .failure {
    color: var(--danger);
  }
</style>
