<!-- @component What can be done to the selected people. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import type { Snippet } from 'svelte';
  import { missingPermission } from '../../app/session.svelte';
  import Button from '../../parts/Button.svelte';
  import { formatCount, formatNumber } from '../../parts/format';
  import IconButton from '../../parts/IconButton.svelte';
  import Menu from '../../parts/Menu.svelte';
  import type { RowSelection } from '../../parts/selection.svelte';
  import type { MenuEntry } from '../../parts/types';
  import SelectionDialog from './dialogs/SelectionDialog.svelte';
  import type { BulkTask } from './tasks';
  import type { Filter, PeopleSelection } from './view';

  interface Props {
    selection: RowSelection;
    filter: Filter;
    total: number;
    /** Shown while nobody is selected. */
    children: Snippet;
  }

  let { selection, filter, total, children }: Props = $props();

  const count = $derived(selection.count(total));
  let started = $state.raw<{ task: BulkTask; selection: PeopleSelection; holderName: string }>();

  function start(task: BulkTask) {
    const keys = [...selection.keys];
    started = {
      task,
      selection: selection.all ? { matching: filter, except: keys } : { people: keys },
      holderName: formatCount(count, 'person', 'people'),
    };
  }

  const statusItems: MenuEntry[] = $derived.by(() => {
    const noStatus = missingPermission('user:status', 'change statuses');
    const noDelete = missingPermission('user:delete', 'delete or restore people');
    const notDeleted = filter.status === 'deleted' ? null : 'Filter by the status Deleted first.';
    return [
      { label: 'Activate…', onselect: () => start('activate'), unavailable: noStatus },
      { label: 'Suspend…', onselect: () => start('suspend'), unavailable: noStatus },
      { label: 'Deactivate…', onselect: () => start('deactivate'), unavailable: noStatus },
      'separator',
      { label: 'Restore…', onselect: () => start('restore'), unavailable: noDelete ?? notDeleted },
      { label: 'Delete…', onselect: () => start('delete'), unavailable: noDelete, danger: true },
    ];
  });
</script>

{#if count}
  <div class="row grow" role="group" aria-label="Selection">
    <strong class="numeric truncate" role="status">{formatNumber(count)} selected</strong>
    {#if count < total}
      <Button size="sm" variant="ghost" onclick={() => selection.selectAll()}>
        Select all {formatNumber(total)}
      </Button>
    {/if}
    <span class="grow"></span>
    <Button
      size="sm"
      onclick={() => start('give_access')}
      unavailable={missingPermission('grant:manage', 'give access')}
    >
      Give access
    </Button>
    <Button
      size="sm"
      onclick={() => start('add_to_group')}
      unavailable={missingPermission('group:manage', 'change groups')}
    >
      Add to group
    </Button>
    <Button
      size="sm"
      onclick={() => start('invite')}
      unavailable={missingPermission('user:create', 'invite people')}
    >
      Invite
    </Button>
    <Menu size="sm" label="Change status" showLabel items={statusItems} />
    <IconButton size="sm" icon={X} label="Clear selection" onclick={() => selection.clear()} />
  </div>
{:else}
  {@render children()}
{/if}

{#if started}
  <SelectionDialog
    {...started}
    onclose={() => (started = undefined)}
    onstatuschanged={() => selection.clear()}
  />
{/if}
