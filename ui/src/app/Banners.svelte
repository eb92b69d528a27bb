<!-- @component What holds for every screen, above them all. -->
<script lang="ts">
  import type { Me } from '../api/generated';
  import { showError } from '../change/perform.svelte';
  import Banner from '../parts/Banner.svelte';
  import Button from '../parts/Button.svelte';
  import { runShell } from './connection.svelte';
  import DemoBanner from './DemoBanner.svelte';
  import { overlays } from './overlays.svelte';
  import { href } from './router.svelte';
  import { session } from './session.svelte';
  import UpdateBanner from './UpdateBanner.svelte';

  let { me }: { me: Me } = $props();

  const current = $derived(session.shell?.current);
  let dismissed = $state<string[]>([]);
  const notice = $derived(current?.notice);
  const invitation = $derived(me.invitations.find(({ id }) => !dismissed.includes(id)));

  const trustHistory = () => runShell({ command: 'trust_history' }).catch(showError);
</script>

{#if current?.kind === 'demo'}<DemoBanner demo={current} />{/if}
{#if session.offline}
  <Banner flush tone="warning" title="Connection lost. Trying again…">
    {session.offline.message} What you have typed is kept.
  </Banner>
{/if}
{#if current?.history_warning}
  <Banner flush tone="danger" title="History is not as this computer last saw it">
    {current.history_warning}
    <a href={href('/history')}>Open History</a>
    {#snippet actions()}
      <Button size="sm" onclick={trustHistory}>Accept history as it is</Button>
    {/snippet}
  </Banner>
{/if}
{#if me.owes_two_factor}
  <Banner flush tone="warning" title="Set up two-factor sign-in to go on">
    {me.organisation?.name ?? 'Your organisation'} requires it of its admins. Until then, only your own
    account is open.
  </Banner>
{/if}
{#if me.superadmin && me.organisation?.suspended}
  <Banner flush tone="warning">
    {me.organisation.name} is suspended. Only superadmins can open it, and it allows nobody else anything.
  </Banner>
{/if}
{#if notice && !dismissed.includes(notice)}
  <Banner flush ondismiss={() => dismissed.push(notice)}>{notice}</Banner>
{/if}
{#if invitation}
  <Banner flush tone="accent" ondismiss={() => dismissed.push(invitation.id)}>
    You are invited to join {invitation.organisation}.
    {#snippet actions()}
      <Button size="sm" onclick={() => (overlays.dialog = { name: 'invitation', invitation })}>
        See the invitation
      </Button>
    {/snippet}
  </Banner>
{/if}
<UpdateBanner />
