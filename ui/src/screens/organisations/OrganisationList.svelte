<!-- @component Every organisation on the server, with its usage and state. -->
<script lang="ts">
  import type { Organisation } from '../../api/generated';
  import { useInfiniteList } from '../../api/query.svelte';
  import { route, setQuery } from '../../app/router.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import { formatCount } from '../../parts/format';
  import Menu from '../../parts/Menu.svelte';
  import SearchInput from '../../parts/SearchInput.svelte';
  import StatusBadge from '../../parts/StatusBadge.svelte';
  import type { Column, MenuEntry } from '../../parts/types';
  import ConfirmChange from '../../change/ConfirmChange.svelte';
  import PagedTable from '../../parts/PagedTable.svelte';
  import { describeUsage, isFull, quotaKinds } from './quotas';
  import QuotasDialog from './QuotasDialog.svelte';

  const search = $derived(route.query.search);
  const list = useInfiniteList('org list', () => ({ search }));
  let dialog = $state.raw<{
    kind: 'quotas' | 'suspend' | 'activate';
    organisation: Organisation;
  } | null>(null);
  const onclose = () => (dialog = null);

  const columns: Column[] = [
    { key: 'name', label: 'Organisation', width: 150, grow: 1 },
    ...quotaKinds().map((kind) => ({ ...kind, width: 96 })),
    { key: 'state', label: 'State', width: 104 },
    { key: 'menu', label: 'Actions', actions: true },
  ];

  function menu(organisation: Organisation): MenuEntry[] {
    return [
      { label: 'Set quotas', onselect: () => (dialog = { kind: 'quotas', organisation }) },
      organisation.suspended
        ? { label: 'Activate', onselect: () => (dialog = { kind: 'activate', organisation }) }
        : {
            label: 'Suspend',
            danger: true,
            onselect: () => (dialog = { kind: 'suspend', organisation }),
          },
    ];
  }
</script>

<div class="toolbar">
  <SearchInput
    label="Search organisations"
    value={search}
    onchange={(search) => setQuery({ search })}
  />
  {#if list.items}<span class="muted">{formatCount(list.total, 'organisation')}</span>{/if}
</div>
<PagedTable
  label="Organisations"
  {list}
  {columns}
  resetKey={search}
  onopen={(organisation) => (dialog = { kind: 'quotas', organisation })}
>
  {#snippet cell(organisation, key)}
    {#if key === 'name'}
      <div class="grow">
        <span class="truncate">{organisation.name}</span>
        <span class="truncate small muted">Owner: {organisation.owner.name}</span>
      </div>
    {:else if key === 'people' || key === 'projects' || key === 'keys'}
      <span class="truncate numeric" class:full={isFull(organisation, key)}>
        {describeUsage(organisation, key)}
      </span>
    {:else if key === 'state'}<StatusBadge
        status={organisation.suspended ? 'suspended' : 'active'}
      />
    {:else}<Menu label="Actions for {organisation.name}" items={menu(organisation)} />{/if}
  {/snippet}
  {#snippet empty()}<EmptyState
      title="No organisation matches"
      description="Search by name or slug."
    />{/snippet}
</PagedTable>

{#if dialog}
  {@const { id, name } = dialog.organisation}
  {#if dialog.kind === 'quotas'}
    <QuotasDialog organisation={dialog.organisation} {onclose} />
  {:else if dialog.kind === 'suspend'}
    <ConfirmChange
      name="org suspend"
      input={{ organisation: id }}
      danger
      undoable={false}
      {onclose}
      title="Suspend {name}?"
      description="Its people and keys are allowed nothing until you activate it again. Nothing is deleted."
      submitLabel="Suspend"
    />
  {:else}
    <ConfirmChange
      name="org activate"
      input={{ organisation: id }}
      undoable={false}
      {onclose}
      title="Activate {name}?"
      description="Its people and keys get back the access that they had."
      submitLabel="Activate"
    />
  {/if}
{/if}

<style>
  .full {
    color: var(--warning);
    font-weight: 500;
  }
</style>
