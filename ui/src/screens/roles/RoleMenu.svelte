<!-- @component Copies or deletes a role. -->
<script lang="ts">
  import Copy from '@lucide/svelte/icons/copy';
  import Trash from '@lucide/svelte/icons/trash-2';
  import type { Role } from '../../api/generated';
  import Menu from '../../parts/Menu.svelte';
  import DeleteRoleDialog from './DeleteRoleDialog.svelte';
  import NewRoleDialog from './NewRoleDialog.svelte';

  let { role }: { role: Role } = $props();
  let dialog = $state<'copy' | 'delete' | null>(null);
  const onclose = () => (dialog = null);
</script>

<Menu
  label="Actions for {role.name}"
  items={[
    { label: 'Copy', icon: Copy, unavailable: role.copy.reason, onselect: () => (dialog = 'copy') },
    {
      label: 'Delete',
      icon: Trash,
      danger: true,
      unavailable: role.delete.reason,
      onselect: () => (dialog = 'delete'),
    },
  ]}
/>
{#if dialog === 'copy'}
  <NewRoleDialog source={role} {onclose} />
{:else if dialog === 'delete'}
  <DeleteRoleDialog {role} {onclose} />
{/if}
