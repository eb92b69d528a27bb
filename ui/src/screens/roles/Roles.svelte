<!-- @component The Roles screen: its tabs, or the role that the address names. -->
<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import { useQuery, useAllItems } from '../../api/query.svelte';
  import { navigate, route, setQuery } from '../../app/router.svelte';
  import Button from '../../parts/Button.svelte';
  import PageHeader from '../../parts/PageHeader.svelte';
  import Tabs from '../../parts/Tabs.svelte';
  import AccessAsCode from './AccessAsCode.svelte';
  import LoadedOrRefused from './LoadedOrRefused.svelte';
  import NewRoleDialog from './NewRoleDialog.svelte';
  import PermissionsTab from './PermissionsTab.svelte';
  import RoleList from './RoleList.svelte';
  import RolePage from './RolePage.svelte';

  const TABS = [
    { value: 'roles', label: 'Roles' },
    { value: 'permissions', label: 'Permissions' },
    { value: 'code', label: 'Access as code' },
  ];

  const slug = $derived(route.segments[1]);
  const tab = $derived(TABS.find(({ value }) => value === route.query.tab)?.value ?? 'roles');
  const roles = useAllItems('role list', () => ({}));
  const opened = useQuery('role show', () => (slug ? { role: slug } : null));
  // Whoever may copy a role may also create one and edit the catalogue.
  const unavailable = $derived(roles.data?.[0]?.copy.reason);
</script>

{#if slug}
  {#if !opened.data}
    <PageHeader title="Role" parent={{ label: 'Roles', href: '#/roles' }} />
  {/if}
  <LoadedOrRefused query={opened}>
    {#snippet children(role)}
      {#key role.slug}<RolePage {role} roles={roles.data ?? []} />{/key}
    {/snippet}
  </LoadedOrRefused>
{:else}
  <PageHeader title="Roles" description="What people may do.">
    {#snippet actions()}
      {#if roles.data}
        <Button variant="primary" icon={Plus} {unavailable} onclick={() => setQuery({ new: 1 })}>
          New role
        </Button>
      {/if}
    {/snippet}
  </PageHeader>
  <LoadedOrRefused query={roles}>
    {#snippet children(all)}
      <Tabs
        page
        label="Roles and permissions"
        tabs={TABS}
        value={tab}
        onchange={(next) => navigate('/roles', { tab: next !== 'roles' && next })}
      >
        {#if tab === 'permissions'}
          <PermissionsTab roles={all} {unavailable} />
        {:else if tab === 'code'}
          <AccessAsCode {unavailable} />
        {:else}
          <RoleList roles={all} />
        {/if}
      </Tabs>
      {#if route.query.new}<NewRoleDialog onclose={() => setQuery({ new: null })} />{/if}
    {/snippet}
  </LoadedOrRefused>
{/if}
