<!-- @component The last step: what was imported, and what to do next. -->
<script lang="ts">
  import CircleCheck from '@lucide/svelte/icons/circle-check';
  import Undo2 from '@lucide/svelte/icons/undo-2';
  import { useQuery } from '../../api/query.svelte';
  import { href } from '../../app/router.svelte';
  import { can } from '../../app/session.svelte';
  import Button from '../../parts/Button.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import { formatCount } from '../../parts/format';
  import InviteDialog from '../invitations/InviteDialog.svelte';
  import { describeSkipped, type Plan } from './draft.svelte';
  import FailedRows from './FailedRows.svelte';

  let { imported }: { imported: Plan } = $props();

  const { revision, created, updated, left, skipped, questions, summary } = $derived(imported);
  const entry = useQuery('history show', () =>
    revision !== null && can('history:read') ? { revision, limit: 1 } : null,
  );
  const newcomers = $derived(formatCount(created, 'new person', 'new people'));
  const description = $derived(
    [
      summary,
      ...(left ? [`${formatCount(left, 'person has', 'people have')} left.`] : []),
      ...(skipped ? [`Skipped ${describeSkipped(imported)}.`] : []),
    ].join(' '),
  );
  let inviting = $state(false);
</script>

{#if entry.data?.undone_by}
  <EmptyState icon={Undo2} title="The import was undone" description="History keeps both changes.">
    <Button href={href(`/history/${revision}`)}>See it in History</Button>
  </EmptyState>
{:else}
  <EmptyState
    icon={CircleCheck}
    title="Imported {created + updated
      ? formatCount(created + updated, 'person', 'people')
      : 'the list'}"
    {description}
  >
    <Button variant="primary" href={href('/people')}>See the people</Button>
    {#if created}<Button onclick={() => (inviting = true)}>Invite {newcomers}</Button>{/if}
    {#if questions.length && can('settings:manage')}
      <Button href={href('/overview', { finding: 'open_questions' })}>Answer the questions</Button>
    {/if}
    <FailedRows file={imported.failed_rows} />
  </EmptyState>
{/if}

{#if inviting}
  <InviteDialog
    selection={{ people: imported.created_ids }}
    holderName={newcomers}
    onclose={() => (inviting = false)}
  />
{/if}
