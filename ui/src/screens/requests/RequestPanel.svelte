<!-- @component The side panel of one request, with its decisions. -->
<script lang="ts">
  import type { Request } from '../../api/generated';
  import { useQuery } from '../../api/query.svelte';
  import { problemOf } from '../../api/types';
  import { projectTerm } from '../../app/session.svelte';
  import Badge from '../../parts/Badge.svelte';
  import Button from '../../parts/Button.svelte';
  import DescriptionList from '../../parts/DescriptionList.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import { formatDateTime } from '../../parts/format';
  import { formatMoment } from '../../parts/zone';
  import SidePanel from '../../parts/SidePanel.svelte';
  import LoadedSection from '../../parts/LoadedSection.svelte';
  import Comments from './Comments.svelte';
  import DecisionDialog from './DecisionDialog.svelte';
  import { amountOf, STATES, titleOf } from './request';

  let { id, onclose }: { id: string; onclose: () => void } = $props();

  const query = useQuery('request show', () => ({ id }));
  const request = $derived(query.data);
  let deciding = $state<'approve' | 'reject' | 'withdraw' | null>(null);

  function details(request: Request) {
    const { kind, project, until, closed_at, closed_by } = request;
    const asked =
      kind === 'access'
        ? [
            { label: 'Role', value: request.role?.name },
            { label: 'Where', value: project?.name ?? 'The whole organisation' },
            { label: 'Until', value: until ? formatMoment(until) : 'No end' },
            { label: 'Why', value: request.reason },
          ]
        : [
            { label: 'Title', value: request.title },
            { label: 'Amount', value: amountOf(request) },
            { label: 'Reference', value: request.reference },
            { label: projectTerm('Project'), value: project?.name },
          ];
    return [
      { label: 'From', value: request.requester.name },
      { label: 'Submitted by', value: request.submitted_by?.name },
      ...asked,
      { label: 'Made', value: formatDateTime(request.created_at) },
      {
        label: STATES[request.state].label,
        value:
          closed_at && `${formatDateTime(closed_at)}${closed_by ? ` by ${closed_by.name}` : ''}`,
      },
    ].filter(({ value }) => value);
  }
</script>

{#snippet decisions()}
  {#if request}
    <Button
      variant="primary"
      unavailable={request.decide.reason}
      onclick={() => (deciding = 'approve')}
    >
      Approve
    </Button>
    <Button unavailable={request.decide.reason} onclick={() => (deciding = 'reject')}>
      Reject
    </Button>
    <span class="grow"></span>
    <Button unavailable={request.withdraw.reason} onclick={() => (deciding = 'withdraw')}>
      Withdraw
    </Button>
  {/if}
{/snippet}

<SidePanel
  title={request ? titleOf(request) : 'Request'}
  subtitle={request && (request.kind === 'access' ? 'Access request' : 'Expense request')}
  footer={request && decisions}
  {onclose}
>
  {#snippet actions()}
    {#if request}<Badge tone={STATES[request.state].tone}>{STATES[request.state].label}</Badge>{/if}
  {/snippet}
  {#if query.error && ['not_found', 'bad_request', 'invalid'].includes(problemOf(query.error).code)}
    <EmptyState
      compact
      title="This request was not found"
      description="It may go to someone else."
    />
  {:else}
    <LoadedSection {query}>
      {#snippet children(request)}
        <DescriptionList items={details(request)} />
        <Comments {request} />
      {/snippet}
    </LoadedSection>
  {/if}
</SidePanel>

{#if deciding && request}<DecisionDialog
    {request}
    decision={deciding}
    onclose={() => (deciding = null)}
  />{/if}
