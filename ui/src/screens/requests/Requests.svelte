<!-- @component The Requests screen: its queues, and the open request. -->
<script lang="ts">
  import Inbox from '@lucide/svelte/icons/inbox';
  import Plus from '@lucide/svelte/icons/plus';
  import type { RequestState } from '../../api/generated';
  import { useInfiniteList } from '../../api/query.svelte';
  import { navigate, route, setQuery } from '../../app/router.svelte';
  import { session } from '../../app/session.svelte';
  import Avatar from '../../parts/Avatar.svelte';
  import Badge from '../../parts/Badge.svelte';
  import Button from '../../parts/Button.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import { formatCount } from '../../parts/format';
  import PageHeader from '../../parts/PageHeader.svelte';
  import RelativeTime from '../../parts/RelativeTime.svelte';
  import Select from '../../parts/Select.svelte';
  import Tabs from '../../parts/Tabs.svelte';
  import type { Column } from '../../parts/types';
  import PagedTable from '../../parts/PagedTable.svelte';
  import NewRequestDialog from './NewRequestDialog.svelte';
  import { amountOf, STATES, titleOf } from './request';
  import RequestPanel from './RequestPanel.svelte';

  const QUEUES = [
    { value: 'waiting', label: 'Waiting for me', empty: 'Nothing waits for your decision' },
    { value: 'mine', label: 'Mine', empty: 'You have made no requests' },
    { value: 'all', label: 'All', empty: 'No requests yet' },
  ] as const;

  // Chosen once, so that deciding the last request does not switch the tab.
  const firstQueue = session.me?.requests_waiting ? QUEUES[0] : QUEUES[1];
  const queue = $derived(QUEUES.find(({ value }) => value === route.query.queue) ?? firstQueue);
  const states = Object.keys(STATES) as RequestState[];
  const wantedState = $derived(
    queue.value === 'waiting' ? undefined : states.find((state) => state === route.query.state),
  );
  const openId = $derived(route.segments[1]);

  const list = useInfiniteList('request list', () => ({ queue: queue.value, state: wantedState }));
  const tabs = $derived(
    QUEUES.map((tab) => ({
      ...tab,
      count: tab.value === 'waiting' ? session.me?.requests_waiting : 0,
    })),
  );

  const stateOptions = [
    { value: '', label: 'Any state' },
    ...states.map((value) => ({ value, label: STATES[value].label })),
  ];
  const columns: Column[] = [
    { key: 'subject', label: 'Request', width: 200, grow: 2 },
    { key: 'requester', label: 'From', width: 150, grow: 1 },
    { key: 'state', label: 'State', width: 110 },
    { key: 'created', label: 'Made', width: 120 },
  ];

  const show = (...id: string[]) =>
    navigate(['requests', ...id], { queue: queue.value, state: wantedState });
  const startNew = () => setQuery({ new: '1' });
</script>

<PageHeader title="Requests">
  {#snippet actions()}<Button variant="primary" icon={Plus} onclick={startNew}>
      New request
    </Button>{/snippet}
</PageHeader>
<Tabs
  page
  label="Requests"
  {tabs}
  value={queue.value}
  onchange={(queue) => navigate('/requests', { queue })}
>
  {#if queue.value !== 'waiting'}
    <div class="toolbar">
      <Select
        compact
        aria-label="State"
        options={stateOptions}
        value={wantedState}
        onchange={(state) => setQuery({ state })}
      />
      {#if list.items}<span class="muted">{formatCount(list.total, 'request')}</span>{/if}
    </div>
  {/if}
  <PagedTable
    label="Requests"
    {list}
    {columns}
    resetKey={wantedState}
    openKey={openId}
    onopen={({ id }) => show(id)}
  >
    {#snippet cell(request, key)}
      {#if key === 'subject'}
        <div class="grow">
          <span class="truncate">{titleOf(request)}</span>
          <span class="truncate small muted">
            {request.kind === 'access' ? 'Access' : `Expense · ${amountOf(request)}`}
          </span>
        </div>
      {:else if key === 'requester'}
        <div class="row">
          <Avatar name={request.requester.name} /><span class="truncate">
            {request.requester.name}
          </span>
        </div>
      {:else if key === 'state'}<Badge tone={STATES[request.state].tone}>
          {STATES[request.state].label}
        </Badge>
      {:else}<RelativeTime value={request.created_at} />{/if}
    {/snippet}
    {#snippet empty()}
      {#if wantedState}
        <EmptyState icon={Inbox} title="No {wantedState} requests">
          <Button onclick={() => setQuery({ state: '' })}>Show any state</Button>
        </EmptyState>
      {:else if queue.value === 'waiting'}
        <EmptyState
          icon={Inbox}
          title={queue.empty}
          description="Requests that you can decide appear here."
        />
      {:else}
        <EmptyState
          icon={Inbox}
          title={queue.empty}
          description="Ask for a role, and it goes to those who can give it."
        >
          <Button onclick={startNew}>Make a request</Button>
        </EmptyState>
      {/if}
    {/snippet}
  </PagedTable>
</Tabs>

{#if openId}{#key openId}<RequestPanel id={openId} onclose={() => show()} />{/key}{/if}
{#if route.query.new}
  <NewRequestDialog
    onclose={() => setQuery({ new: '' })}
    ondone={({ id }) => navigate(['requests', id], { queue: 'mine' }, { replace: true })}
  />
{/if}
