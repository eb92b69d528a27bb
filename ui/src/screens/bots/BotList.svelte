<!-- @component All bots, and a tab of all keys. -->
<script lang="ts">
  import Bot from '@lucide/svelte/icons/bot';
  import { useAllItems } from '../../api/query.svelte';
  import { route, setQuery } from '../../app/router.svelte';
  import { can } from '../../app/session.svelte';
  import Button from '../../parts/Button.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import { formatNumber } from '../../parts/format';
  import PageHeader from '../../parts/PageHeader.svelte';
  import StatusBadge from '../../parts/StatusBadge.svelte';
  import type { Column } from '../../parts/types';
  import NewButton from '../../parts/NewButton.svelte';
  import NewBotDialog from './NewBotDialog.svelte';
  import NoPermission from '../../parts/NoPermission.svelte';
  import RecordTable from '../../parts/RecordTable.svelte';
  import RecordTabs from '../../parts/RecordTabs.svelte';
  import RolePills from '../access/RolePills.svelte';
  import KeyList from './KeyList.svelte';

  const TABS = [
    { value: 'bots', label: 'Bots' },
    { value: 'keys', label: 'All keys' },
  ];
  const COLUMNS: Column[] = [
    { key: 'description', label: 'Description', width: 160, grow: 4 },
    { key: 'access', label: 'Roles', width: 140, grow: 2 },
    { key: 'status', label: 'Status', width: 104 },
    { key: 'keys', label: 'Keys', width: 64 },
  ];

  const bots = useAllItems('bot list', () => (can('bot:manage') ? {} : null));
</script>

<PageHeader title="Bots">
  {#snippet actions()}<NewButton noun="bot" needs="bot:manage" />{/snippet}
</PageHeader>

<RecordTabs label="Bots and keys" tabs={TABS}>
  {#snippet children(tab)}
    {#if tab === 'keys'}
      <div class="page"><KeyList /></div>
    {:else if can('bot:manage')}
      <RecordTable label="Bots" screen="bots" query={bots} columns={COLUMNS}>
        {#snippet cell(bot, column)}
          {#if column === 'description'}
            <span class="muted">{bot.description}</span>
          {:else if column === 'access'}
            <RolePills access={bot.access} />
          {:else if column === 'status'}
            <StatusBadge status={bot.status} />
          {:else}
            {formatNumber(bot.key_count)}
          {/if}
        {/snippet}
        {#snippet empty()}
          <EmptyState
            icon={Bot}
            title="No bots yet"
            description="A bot is the account of an application or a script. It holds roles and keys."
          >
            <Button onclick={() => setQuery({ new: 1 })}>Create a bot</Button>
          </EmptyState>
        {/snippet}
      </RecordTable>
    {:else}
      <NoPermission to="manage bots" />
    {/if}
  {/snippet}
</RecordTabs>

{#if route.query.new}<NewBotDialog />{/if}
