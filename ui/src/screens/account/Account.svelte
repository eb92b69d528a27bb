<!-- @component The My account screen and its tabs. -->
<script lang="ts">
  import { navigate, route } from '../../app/router.svelte';
  import { session } from '../../app/session.svelte';
  import PageHeader from '../../parts/PageHeader.svelte';
  import Tabs from '../../parts/Tabs.svelte';
  import AccountTab from './AccountTab.svelte';
  import ProfileTab from './ProfileTab.svelte';
  import SecurityTab from './SecurityTab.svelte';

  const tabs = [
    { value: 'account', label: 'Account' },
    { value: 'security', label: 'Security' },
    { value: 'profile', label: 'Public profile' },
  ];
  const current = $derived(
    tabs.find(({ value }) => value === route.segments[1])?.value ??
      (session.me?.owes_two_factor ? 'security' : 'account'),
  );
</script>

<PageHeader title="My account" description={session.me?.label} />
<Tabs page label="My account" {tabs} value={current} onchange={(tab) => navigate(['account', tab])}>
  {#snippet children(tab)}
    {#if session.me}
      <div class="page narrow">
        {#if tab === 'account'}<AccountTab me={session.me} />
        {:else if tab === 'security'}<SecurityTab me={session.me} />
        {:else}<ProfileTab me={session.me} />{/if}
      </div>
    {/if}
  {/snippet}
</Tabs>
