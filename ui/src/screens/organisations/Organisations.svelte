<!-- @component The Organisations screen, for a server's superadmins. -->
<script lang="ts">
  import Lock from '@lucide/svelte/icons/lock';
  import Plus from '@lucide/svelte/icons/plus';
  import { navigate, route, setQuery } from '../../app/router.svelte';
  import { session } from '../../app/session.svelte';
  import Button from '../../parts/Button.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import PageHeader from '../../parts/PageHeader.svelte';
  import Tabs from '../../parts/Tabs.svelte';
  import AccountList from './AccountList.svelte';
  import NewOrganisationDialog from './NewOrganisationDialog.svelte';
  import OrganisationList from './OrganisationList.svelte';

  const tabs = [
    { value: 'organisations', label: 'Organisations' },
    { value: 'accounts', label: 'All accounts' },
  ];
  const allowed = $derived(session.isServer && session.me?.superadmin);
</script>

<PageHeader title="Organisations">
  {#snippet actions()}
    {#if allowed}<Button variant="primary" icon={Plus} onclick={() => setQuery({ new: '1' })}>
        New organisation
      </Button>{/if}
  {/snippet}
</PageHeader>
{#if allowed}
  <Tabs
    page
    label="Organisations"
    {tabs}
    value={route.query.tab === 'accounts' ? 'accounts' : 'organisations'}
    onchange={(tab) => navigate('/organisations', { tab })}
  >
    {#snippet children(tab)}
      {#if tab === 'accounts'}<AccountList />{:else}<OrganisationList />{/if}
    {/snippet}
  </Tabs>
  {#if route.query.new}<NewOrganisationDialog onclose={() => setQuery({ new: '' })} />{/if}
{:else}
  <EmptyState icon={Lock} title="This screen is for a server's superadmins" />
{/if}
