<!-- @component The permission catalogue, by application. -->
<script lang="ts">
  import Pencil from '@lucide/svelte/icons/pencil';
  import Plus from '@lucide/svelte/icons/plus';
  import Trash from '@lucide/svelte/icons/trash-2';
  import type { Permission, Role } from '../../api/generated';
  import { useAllItems } from '../../api/query.svelte';
  import { route, setQuery } from '../../app/router.svelte';
  import Badge from '../../parts/Badge.svelte';
  import Banner from '../../parts/Banner.svelte';
  import Button from '../../parts/Button.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import Menu from '../../parts/Menu.svelte';
  import SearchInput from '../../parts/SearchInput.svelte';
  import Section from '../../parts/Section.svelte';
  import Table from '../../parts/Table.svelte';
  import type { Column, MenuEntry } from '../../parts/types';
  import { byApplication, LEVELS, matchPermissions } from './catalogue';
  import LoadedOrRefused from './LoadedOrRefused.svelte';
  import PermissionDialog from './PermissionDialog.svelte';
  import RemovePermissionDialog from './RemovePermissionDialog.svelte';

  let { roles, unavailable }: { roles: Role[]; unavailable?: string | null } = $props();

  const columns: Column[] = [
    { key: 'name', label: 'Permission', grow: 1 },
    { key: 'description', label: 'Description', grow: 1 },
    { key: 'level', label: 'Level', width: 136 },
    { key: 'actions', label: 'Actions', actions: true },
  ];

  const catalogue = useAllItems('permission list', () => ({}));
  let editing = $state.raw<{ permission?: Permission } | null>(null);
  let removing = $state.raw<Permission | null>(null);

  function actionsOf(permission: Permission): MenuEntry[] {
    const reason = permission.built_in
      ? 'Rolebook’s own permissions cannot be changed.'
      : unavailable;
    return [
      { label: 'Edit', icon: Pencil, onselect: () => (editing = { permission }) },
      { label: 'Remove', icon: Trash, danger: true, onselect: () => (removing = permission) },
    ].map((item) => ({ ...item, unavailable: reason }));
  }
</script>

{#snippet cell(permission: Permission, column: string)}
  {#if column === 'name'}
    <code>{permission.name}</code>
  {:else if column === 'description'}
    {permission.description}
  {:else if column === 'actions'}
    <Menu label="Actions for {permission.name}" items={actionsOf(permission)} />
  {:else if permission.level}
    <Badge>{LEVELS[permission.level]}</Badge>
  {:else}
    <span class="muted">{permission.reserved ? 'Account admins' : 'None'}</span>
  {/if}
{/snippet}

<div class="page">
  <div class="row">
    <SearchInput
      label="Search permissions"
      value={route.query.search}
      onchange={(search) => setQuery({ search })}
    />
    <span class="grow"></span>
    <Button icon={Plus} {unavailable} onclick={() => (editing = {})}>Register permission</Button>
  </div>
  <LoadedOrRefused query={catalogue}>
    {#snippet children(permissions)}
      {#if permissions.every(({ built_in }) => built_in)}
        <Banner>
          Register what your applications ask about, such as <code>blog/article:update</code>. Roles
          can then allow it.
        </Banner>
      {/if}
      {#each byApplication(matchPermissions(permissions, route.query.search ?? '')) as { prefix, title, permissions: rows } (prefix)}
        <Section {title}>
          <Table label="{title} permissions" {columns} {rows} key={({ name }) => name} {cell} />
        </Section>
      {:else}
        <EmptyState title="No permission matches" description="Try another word." />
      {/each}
    {/snippet}
  </LoadedOrRefused>
</div>

{#if editing}
  <PermissionDialog
    permission={editing.permission}
    catalogue={catalogue.data ?? []}
    onclose={() => (editing = null)}
  />
{:else if removing}
  <RemovePermissionDialog name={removing.name} {roles} onclose={() => (removing = null)} />
{/if}
