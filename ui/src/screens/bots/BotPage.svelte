<!-- @component One bot: its status, roles, keys and history. -->
<script lang="ts">
  import { useQuery } from '../../api/query.svelte';
  import { href, navigate } from '../../app/router.svelte';
  import { can } from '../../app/session.svelte';
  import Button from '../../parts/Button.svelte';
  import Section from '../../parts/Section.svelte';
  import StatusBadge from '../../parts/StatusBadge.svelte';
  import ConfirmChange from '../../change/ConfirmChange.svelte';
  import HolderAccess from '../access/HolderAccess.svelte';
  import RecordPage from '../../parts/RecordPage.svelte';
  import HistoryFeed from '../history/HistoryFeed.svelte';
  import EditBotDialog from './EditBotDialog.svelte';
  import KeyList from './KeyList.svelte';

  let { id }: { id: string } = $props();

  const SUSPEND = {
    verb: 'Suspend',
    description: 'Its keys stop working until it is activated. It keeps its roles.',
    suspended: true,
  };
  const ACTIVATE = {
    verb: 'Activate',
    description: 'Its keys work again, with the roles that it holds.',
    suspended: false,
  };

  const query = useQuery('bot show', () => ({ bot: id }));
  const next = $derived(query.data?.status === 'active' ? SUSPEND : ACTIVATE);
  let switching = $state.raw<typeof SUSPEND | null>(null);
  let editing = $state(false);
  let deleting = $state(false);
</script>

<RecordPage {query} noun="Bot" parent={{ label: 'Bots', href: href('/bots') }}>
  {#snippet badges({ status })}<StatusBadge {status} />{/snippet}
  {#snippet actions({ edit, change_status })}
    <Button unavailable={edit.reason} onclick={() => (editing = true)}>Edit</Button>
    <Button unavailable={change_status.reason} onclick={() => (switching = next)}>
      {next.verb}
    </Button>
    <Button unavailable={change_status.reason} onclick={() => (deleting = true)}>Delete</Button>
  {/snippet}
  {#snippet children(bot)}
    <div class="page narrow">
      {#if bot.description}<p>{bot.description}</p>{/if}
      <HolderAccess holder={bot} description="Its keys can do what these roles allow." />
      <Section title="Keys"><KeyList who={bot.id} create={bot.manage_keys.reason} /></Section>
      {#if can('history:read')}
        <Section title="History"><HistoryFeed subject={bot.id} /></Section>
      {/if}
    </div>
    {#if editing}
      <EditBotDialog {bot} onclose={() => (editing = false)} />
    {:else if switching}
      <ConfirmChange
        name="bot update"
        input={{ bot: bot.id, suspended: switching.suspended }}
        title="{switching.verb} {bot.name}?"
        description={switching.description}
        submitLabel={switching.verb}
        danger={switching.suspended}
        onclose={() => (switching = null)}
      />
    {:else if deleting}
      <ConfirmChange
        name="bot delete"
        input={{ bot: bot.id }}
        title="Delete {bot.name}?"
        description="Its roles are removed and its keys are revoked for good. Whatever uses them stops working."
        submitLabel="Delete"
        danger
        onclose={() => (deleting = false)}
        ondone={() => navigate('/bots', {}, { replace: true })}
      />
    {/if}
  {/snippet}
</RecordPage>

<style>
  p {
    overflow-wrap: anywhere;
  }
</style>
