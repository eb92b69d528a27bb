<!-- @component The Settings screen, with the tabs that the viewer may use. -->
<script lang="ts">
  import Lock from '@lucide/svelte/icons/lock';
  import { isDesktop } from '../../api/desktop';
  import { href, navigate, route } from '../../app/router.svelte';
  import { can, session } from '../../app/session.svelte';
  import Button from '../../parts/Button.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import PageHeader from '../../parts/PageHeader.svelte';
  import Tabs from '../../parts/Tabs.svelte';
  import SourcesTab from '../sources/SourcesTab.svelte';
  import AppTab from './AppTab.svelte';
  import BackupsTab from './BackupsTab.svelte';
  import MailTab from './MailTab.svelte';
  import OrganisationTab from './OrganisationTab.svelte';
  import SignInTab from './SignInTab.svelte';
  import WebhooksTab from './WebhooksTab.svelte';

  const manages = $derived(can('settings:manage'));
  const superadmin = $derived(session.me?.superadmin ?? false);
  const tabs = $derived(
    [
      { value: 'organisation', label: 'Organisation', shown: manages },
      { value: 'sign-in', label: 'Sign-in', shown: superadmin },
      { value: 'sources', label: 'Sources', shown: manages },
      { value: 'mail', label: 'Mail', shown: superadmin },
      { value: 'webhooks', label: 'Webhooks', shown: manages },
      { value: 'backups', label: 'Backups', shown: superadmin },
      { value: 'app', label: 'App', shown: isDesktop },
    ].filter(({ shown }) => shown),
  );
  const current = $derived(tabs.find(({ value }) => value === route.segments[1]) ?? tabs[0]);
</script>

<PageHeader title="Settings" />
{#if current}
  <Tabs
    page
    label="Settings"
    {tabs}
    value={current.value}
    onchange={(tab) => navigate(['settings', tab])}
  >
    {#snippet children(tab)}
      <div class="page narrow">
        {#if tab === 'organisation'}<OrganisationTab />
        {:else if tab === 'sign-in'}<SignInTab />
        {:else if tab === 'sources'}<SourcesTab />
        {:else if tab === 'mail'}<MailTab />
        {:else if tab === 'webhooks'}<WebhooksTab />
        {:else if tab === 'backups'}<BackupsTab />
        {:else if session.shell}<AppTab shell={session.shell} />{/if}
      </div>
    {/snippet}
  </Tabs>
{:else}
  <EmptyState
    icon={Lock}
    title="Settings belong to admins"
    description="Your own name, password and theme are in My account."
  >
    <Button href={href('/account')}>Open my account</Button>
  </EmptyState>
{/if}
