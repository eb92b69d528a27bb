<!-- @component The Invitations screen: the list, with resending and revoking. -->
<script lang="ts">
  import Lock from '@lucide/svelte/icons/lock';
  import Mail from '@lucide/svelte/icons/mail';
  import type { Invitation, InvitationState, Issued } from '../../api/generated';
  import { useInfiniteList } from '../../api/query.svelte';
  import { problemOf } from '../../api/types';
  import { href, route, setQuery } from '../../app/router.svelte';
  import { can, missingPermission } from '../../app/session.svelte';
  import { perform } from '../../change/perform.svelte';
  import Badge from '../../parts/Badge.svelte';
  import Button from '../../parts/Button.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import ErrorState from '../../parts/ErrorState.svelte';
  import Loading from '../../parts/Loading.svelte';
  import Menu from '../../parts/Menu.svelte';
  import PageHeader from '../../parts/PageHeader.svelte';
  import RelativeTime from '../../parts/RelativeTime.svelte';
  import Segmented from '../../parts/Segmented.svelte';
  import ShowMore from '../../parts/ShowMore.svelte';
  import Table from '../../parts/Table.svelte';
  import type { Column, MenuEntry, Tone } from '../../parts/types';
  import HandoutDialog from './HandoutDialog.svelte';
  import InviteDialog from './InviteDialog.svelte';
  import RevokeDialog from './RevokeDialog.svelte';
  import { rolesOf } from './roles';

  const STATES: Record<InvitationState, { label: string; tone: Tone }> = {
    open: { label: 'Open', tone: 'accent' },
    accepted: { label: 'Accepted', tone: 'success' },
    expired: { label: 'Expired', tone: 'warning' },
    void: { label: 'Void', tone: 'warning' },
    revoked: { label: 'Revoked', tone: 'neutral' },
  };
  const FILTERS = [
    { value: '', label: 'All' },
    ...Object.entries(STATES).map(([value, { label }]) => ({ value, label })),
  ];
  const COLUMNS: Column[] = [
    { key: 'to', label: 'To', grow: 1 },
    { key: 'roles', label: 'Roles', grow: 1 },
    { key: 'state', label: 'State', width: 92 },
    { key: 'by', label: 'Invited by', width: 120 },
    { key: 'expires', label: 'Expires', width: 100 },
    { key: 'menu', label: 'Actions', actions: true, width: 48 },
  ];

  const allowed = $derived(can('user:create'));
  const wanted = $derived(
    (Object.keys(STATES) as InvitationState[]).find((key) => key === route.query.state),
  );
  const list = useInfiniteList('invite list', () => (allowed ? { state: wanted } : null));

  let revoking = $state.raw<Invitation>();
  let resent = $state.raw<Issued[]>();

  const invite = () => setQuery({ new: 1 });

  async function resend({ id }: Invitation) {
    resent = (await perform('invite resend', { id }, { undoable: false }))?.invitations;
  }

  const menuOf = (invitation: Invitation): MenuEntry[] => [
    {
      label: 'Resend',
      onselect: () => resend(invitation),
      unavailable: invitation.state === 'accepted' ? invitation.revoke.reason : null,
    },
    {
      label: 'Revoke…',
      danger: true,
      onselect: () => (revoking = invitation),
      unavailable: invitation.revoke.reason,
    },
  ];
</script>

<PageHeader title="Invitations" parent={{ label: 'People', href: href('/people') }}>
  {#snippet actions()}
    <Button
      variant="primary"
      icon={Mail}
      onclick={invite}
      unavailable={missingPermission('user:create', 'invite people')}
    >
      Invite people
    </Button>
  {/snippet}
</PageHeader>

{#snippet cell(invitation: Invitation, column: string)}
  {#if column === 'to'}
    {#if invitation.person_id}
      <a href={href(['people', invitation.person_id])}>{invitation.label}</a>
    {:else}
      {invitation.label}
    {/if}
    {#if invitation.email && invitation.email !== invitation.label}
      <span class="truncate muted small">{invitation.email}</span>
    {/if}
    {#if invitation.existing_account}<p class="muted small">Has an account already</p>{/if}
    {#if invitation.void_because}<p class="small">{invitation.void_because}</p>{/if}
  {:else if column === 'roles'}
    {#each rolesOf(invitation) as role, index (index)}<p>{role}</p>{:else}<span class="muted">
        None
      </span>{/each}
  {:else if column === 'state'}
    <Badge tone={STATES[invitation.state].tone}>{STATES[invitation.state].label}</Badge>
  {:else if column === 'by'}
    {invitation.invited_by ?? 'The system'}
    <span class="truncate muted small"><RelativeTime value={invitation.created_at} /></span>
  {:else if column === 'expires'}
    <RelativeTime
      value={['open', 'void', 'expired'].includes(invitation.state) ? invitation.expires_at : null}
      empty="–"
    />
  {:else}
    <Menu size="sm" label="Actions for {invitation.label}" items={menuOf(invitation)} />
  {/if}
{/snippet}

<div class="page">
  {#if !allowed}
    <EmptyState
      icon={Lock}
      title="You cannot see invitations"
      description="They are for those who may add people. Ask an admin."
    />
  {:else}
    <div class="stack">
      <div class="row">
        <Segmented
          label="State"
          options={FILTERS}
          value={wanted ?? ''}
          onchange={(state) => setQuery({ state }, { replace: false })}
        />
      </div>
      {#if list.query.error}
        <ErrorState message={problemOf(list.query.error).message} onretry={list.query.refetch} />
      {:else if !list.items}
        <Loading />
      {:else}
        <Table label="Invitations" columns={COLUMNS} rows={list.items} key={({ id }) => id} {cell}>
          {#snippet empty()}
            <EmptyState
              icon={Mail}
              title={wanted ? `No ${wanted} invitations` : 'No invitations yet'}
              description="Invite people by their address, with the access that they should start with."
            >
              <Button onclick={invite}>Invite someone</Button>
            </EmptyState>
          {/snippet}
        </Table>
        <ShowMore query={list.query} />
      {/if}
    </div>
  {/if}
</div>

{#if route.query.new && allowed}<InviteDialog onclose={() => setQuery({ new: null })} />{/if}
{#if revoking}<RevokeDialog invitation={revoking} onclose={() => (revoking = undefined)} />{/if}
{#if resent}
  <HandoutDialog
    title="A new invitation replaces the old one"
    handouts={resent}
    onclose={() => (resent = undefined)}
  />
{/if}

<style>
  p {
    overflow-wrap: anywhere;
    white-space: normal;
  }
</style>
