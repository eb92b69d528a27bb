<!-- @component One role: its definition and its holders. -->
<script lang="ts">
  import Lock from '@lucide/svelte/icons/lock';
  import { untrack } from 'svelte';
  import type { Role } from '../../api/generated';
  import { useAllItems, useInfiniteList } from '../../api/query.svelte';
  import { connection } from '../../app/connection.svelte';
  import { route, setQuery } from '../../app/router.svelte';
  import Badge from '../../parts/Badge.svelte';
  import PageHeader from '../../parts/PageHeader.svelte';
  import Tabs from '../../parts/Tabs.svelte';
  import HolderTable from '../explain/HolderTable.svelte';
  import { draftOf } from './draft.svelte';
  import LoadedOrRefused from './LoadedOrRefused.svelte';
  import LockedRole from './LockedRole.svelte';
  import RoleEditor from './RoleEditor.svelte';
  import RoleMenu from './RoleMenu.svelte';

  let { role, roles }: { role: Role; roles: Role[] } = $props();

  const tab = $derived(route.query.tab === 'holders' ? 'holders' : 'role');
  const catalogue = useAllItems('permission list', () => ({}));
  const holders = useInfiniteList('role holders', () =>
    tab === 'holders' ? { role: role.slug } : null,
  );
  const draft = untrack(() => draftOf(role, connection.key));

  $effect(() => {
    const latest = role;
    untrack(() => draft.editedFields.length === 0 && draft.reset(latest));
  });
</script>

<PageHeader title={role.name} parent={{ label: 'Roles', href: '#/roles' }}>
  {#snippet badges()}
    {#if role.built_in}<Badge icon={Lock}>Built in</Badge>{/if}
  {/snippet}
  {#snippet actions()}<RoleMenu {role} />{/snippet}
</PageHeader>
<Tabs
  page
  label="This role"
  tabs={[
    { value: 'role', label: 'Definition' },
    { value: 'holders', label: 'Holders', count: role.holder_count },
  ]}
  value={tab}
  onchange={(next) => setQuery({ tab: next !== 'role' && next }, { replace: false })}
>
  {#if tab === 'holders'}
    <div class="page">
      <HolderTable
        label="Holders of {role.name}"
        list={holders}
        emptyTitle="Nobody holds this role"
        emptyHint="Give it to a person, group or bot on the Access screen."
      />
    </div>
  {:else}
    <LoadedOrRefused query={catalogue}>
      {#snippet children(permissions)}
        {#if role.edit.allowed}
          <RoleEditor {role} {draft} {roles} {permissions} />
        {:else}
          <LockedRole {role} {roles} {permissions} />
        {/if}
      {/snippet}
    </LoadedOrRefused>
  {/if}
</Tabs>
