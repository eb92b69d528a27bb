<!-- @component Who had which roles at a past time. -->
<script lang="ts">
  import type { Holding } from '../../api/generated';
  import { usePagedRows } from '../../api/query.svelte';
  import Button from '../../parts/Button.svelte';
  import Dialog from '../../parts/Dialog.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import { formatCount } from '../../parts/format';
  import Pills from '../../parts/Pills.svelte';
  import StatusBadge from '../../parts/StatusBadge.svelte';
  import VirtualTable from '../../parts/VirtualTable.svelte';
  import Loaded from '../../parts/Loaded.svelte';
  import { formatMoment } from '../../parts/zone';
  import { sourceLabel } from '../access/givers';

  let { at, search }: { at: string; search?: string } = $props();

  const COLUMNS = [
    { key: 'name', label: 'Name', width: 180, grow: 1 },
    { key: 'status', label: 'Status', width: 110 },
    { key: 'roles', label: 'Roles', width: 320, grow: 2 },
  ];
  const rows = usePagedRows('history as-of', () => ({ at, search, sort: 'name' as const }));
  let opened = $state.raw<ReturnType<typeof rows.row>>();

  function describe({ role, project, group, given_by }: Holding): string {
    return [
      role.name,
      project && `on ${project.name}`,
      group && `through ${group.name}`,
      given_by && `from ${sourceLabel(given_by)}`,
    ]
      .filter(Boolean)
      .join(' ');
  }
</script>

<Loaded query={rows.first}>
  <p class="toolbar muted" role="status">
    {formatCount(rows.total, 'person', 'people')} on {formatMoment(at)}
  </p>
  <VirtualTable
    label="Past access"
    columns={COLUMNS}
    total={rows.total}
    row={rows.row}
    key={({ person }) => person.id}
    onrange={rows.onrange}
    onopen={(row) => (opened = row)}
    resetKey="{at} {search}"
  >
    {#snippet cell({ person, access }, column)}
      {#if column === 'name'}
        <span class="truncate">{person.label}</span>
        {#if person.email !== person.label}<span class="truncate muted small">
            {person.email}
          </span>{/if}
      {:else if column === 'status'}
        <StatusBadge status={person.status} />
      {:else}
        <Pills items={access.map(describe)} empty="Member" />
      {/if}
    {/snippet}
    {#snippet empty()}
      <EmptyState
        title={search ? 'Nobody matches' : 'Nobody was here yet'}
        description={search ? 'Try another name or date.' : 'Try a later date.'}
      />
    {/snippet}
  </VirtualTable>
</Loaded>

{#if opened}
  {@const close = () => (opened = undefined)}
  <Dialog title={opened.person.label} description="Roles on {formatMoment(at)}" onclose={close}>
    <ul class="stack tight">
      {#each opened.access as holding, index (index)}
        <li>
          {describe(holding)}
          {#if holding.until}<span class="muted">until {formatMoment(holding.until)}</span>{/if}
        </li>
      {:else}
        <li>Member, and nothing more.</li>
      {/each}
    </ul>
    {#snippet footer()}<Button onclick={close}>Done</Button>{/snippet}
  </Dialog>
{/if}

<style>
  p.toolbar {
    padding-top: 0;
  }
  ul {
    padding: 0;
    list-style: none;
  }
</style>
