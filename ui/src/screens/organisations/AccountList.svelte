<!-- @component Every account on the server, for superadmins. -->
<script lang="ts">
  import type { Account } from '../../api/generated';
  import { useInfiniteList } from '../../api/query.svelte';
  import { route, setQuery } from '../../app/router.svelte';
  import Avatar from '../../parts/Avatar.svelte';
  import Badge from '../../parts/Badge.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import { formatCount } from '../../parts/format';
  import Menu from '../../parts/Menu.svelte';
  import Pills from '../../parts/Pills.svelte';
  import RelativeTime from '../../parts/RelativeTime.svelte';
  import SearchInput from '../../parts/SearchInput.svelte';
  import StatusBadge from '../../parts/StatusBadge.svelte';
  import type { Column, MenuEntry } from '../../parts/types';
  import ConfirmChange from '../../change/ConfirmChange.svelte';
  import PagedTable from '../../parts/PagedTable.svelte';
  import JoinDialog from './JoinDialog.svelte';

  const search = $derived(route.query.search);
  const list = useInfiniteList('account list', () => ({ search }));

  interface Update {
    input: { who: string; suspended?: boolean; superadmin?: boolean };
    title: string;
    description: string;
    submitLabel: string;
    danger?: boolean;
  }

  let updating = $state.raw<Update | null>(null);
  let joining = $state.raw<Account | null>(null);

  const columns: Column[] = [
    { key: 'name', label: 'Account', width: 210, grow: 2 },
    { key: 'organisations', label: 'Organisations', width: 130, grow: 1 },
    { key: 'status', label: 'Status', width: 104 },
    { key: 'seen', label: 'Last sign-in', width: 110 },
    { key: 'menu', label: 'Actions', actions: true },
  ];

  function updatesOf({ id: who, label, superadmin, status }: Account): Update[] {
    return [
      superadmin
        ? {
            input: { who, superadmin: false },
            submitLabel: 'Remove superadmin',
            title: `Remove ${label} as superadmin?`,
            description: 'They keep only the roles that they hold in each organisation.',
            danger: true,
          }
        : {
            input: { who, superadmin: true },
            submitLabel: 'Make superadmin',
            title: `Make ${label} a superadmin?`,
            description:
              'They can then do everything in every organisation, and back up and restore this server.',
          },
      status === 'suspended'
        ? {
            input: { who, suspended: false },
            submitLabel: 'Lift suspension',
            title: `Let ${label} in again?`,
            description: 'They get back the same roles, password and keys.',
          }
        : {
            input: { who, suspended: true },
            submitLabel: 'Suspend everywhere',
            title: `Suspend ${label} everywhere?`,
            description: 'Their sign-ins end and their keys are paused, in every organisation.',
            danger: true,
          },
    ];
  }

  const menu = (account: Account): MenuEntry[] => [
    { label: 'Add to an organisation', onselect: () => (joining = account) },
    ...updatesOf(account).map((update) => ({
      label: update.submitLabel,
      danger: update.danger,
      onselect: () => (updating = update),
    })),
  ];
</script>

<div class="toolbar">
  <SearchInput label="Search accounts" value={search} onchange={(search) => setQuery({ search })} />
  {#if list.items}<span class="muted">{formatCount(list.total, 'account')}</span>{/if}
</div>
<PagedTable label="Accounts" {list} {columns} resetKey={search}>
  {#snippet cell(account, key)}
    {#if key === 'name'}
      {@const login = account.email ?? account.username}
      <div class="row">
        <Avatar name={account.label} />
        <div class="grow">
          <div class="row">
            <span class="truncate">{account.label}</span>
            {#if account.superadmin}<Badge tone="accent">Superadmin</Badge>{/if}
          </div>
          {#if login !== account.label}<span class="truncate small muted">{login}</span>{/if}
        </div>
      </div>
    {:else if key === 'organisations'}<Pills
        items={account.organisations.map(({ name }) => name)}
        max={1}
      />
    {:else if key === 'status'}<StatusBadge status={account.status} />
    {:else if key === 'seen'}<RelativeTime value={account.last_sign_in_at} />
    {:else}<Menu label="Actions for {account.label}" items={menu(account)} />{/if}
  {/snippet}
  {#snippet empty()}<EmptyState
      title="No account matches"
      description="Search by name, e-mail address or username."
    />{/snippet}
</PagedTable>

{#if updating}<ConfirmChange
    name="account update"
    {...updating}
    undoable={false}
    onclose={() => (updating = null)}
  />{/if}
{#if joining}<JoinDialog account={joining} onclose={() => (joining = null)} />{/if}
