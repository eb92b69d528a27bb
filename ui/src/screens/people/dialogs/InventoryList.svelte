<!-- @component All that a leaver holds and owns, and what becomes of each part. -->
<script lang="ts">
  import type { Holding, Inventory } from '../../../api/generated';
  import { projectTerm } from '../../../app/session.svelte';
  import { formatCount } from '../../../parts/format';
  import { sourceLabel } from '../../access/givers';

  let { inventory, successor = 'the successor' }: { inventory: Inventory; successor?: string } =
    $props();

  const names = (items: { name: string }[]) => items.map(({ name }) => name);
  const counted = (count: number, noun: string) => (count ? [formatCount(count, noun)] : []);
  const describe = ({ role, project, group, given_by }: Holding) =>
    [
      `${role.name} ${project ? `on ${project.name}` : 'everywhere'}`,
      group && `through ${group.name}`,
      given_by && `from ${sourceLabel(given_by)}`,
    ]
      .filter(Boolean)
      .join(', ');

  const parts = $derived([
    {
      label: 'Roles',
      fate: 'Kept on record, allowing nothing',
      items: inventory.access.map(describe),
    },
    { label: 'Groups', fate: 'Kept on record', items: names(inventory.groups) },
    {
      label: `${projectTerm('Projects')} owned`,
      fate: `Passed to ${successor}`,
      items: names(inventory.owned_projects),
    },
    { label: 'Keys', fate: 'Revoked', items: names(inventory.keys) },
    { label: 'Requests', fate: 'Cancelled', items: counted(inventory.requests, 'pending request') },
    {
      label: 'Invitations',
      fate: 'Revoked',
      items: counted(inventory.invitations, 'open invitation'),
    },
  ]);
</script>

<dl>
  {#each parts as { label, fate, items } (label)}
    <div>
      <dt class="muted">{label}</dt>
      <dd>
        {#each items as item, index (index)}<p>{item}</p>{:else}<p class="muted">None</p>{/each}
      </dd>
      <dd class="muted">{items.length ? fate : ''}</dd>
    </div>
  {/each}
</dl>

<style>
  div {
    display: grid;
    grid-template-columns: 132px minmax(0, 3fr) minmax(0, 2fr);
    gap: var(--space-3);
    padding: var(--space-1) 0;
    border-top: var(--hairline);
  }
</style>
