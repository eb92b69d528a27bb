<!-- @component The Access screen: the grid, Explain, Who can and Compare. -->
<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import { navigate, route, setQuery } from '../../app/router.svelte';
  import { can, missingPermission } from '../../app/session.svelte';
  import Button from '../../parts/Button.svelte';
  import PageHeader from '../../parts/PageHeader.svelte';
  import Tabs from '../../parts/Tabs.svelte';
  import Compare from '../explain/Compare.svelte';
  import Explain from '../explain/Explain.svelte';
  import WhoCan from '../explain/WhoCan.svelte';
  import GiveAccessDialog from './GiveAccessDialog.svelte';
  import GridTab from './grid/GridTab.svelte';
  import NoPermission from '../../parts/NoPermission.svelte';

  const TABS = [
    { value: 'grid', label: 'Grid', View: GridTab, needs: 'user:read', to: 'see who holds what' },
    {
      value: 'explain',
      label: 'Explain',
      View: Explain,
      needs: 'access:check',
      to: 'check access',
    },
    { value: 'who-can', label: 'Who can', View: WhoCan, needs: 'access:check', to: 'check access' },
    { value: 'compare', label: 'Compare', View: Compare, needs: 'user:read', to: 'compare people' },
  ] as const;

  const tab = $derived(
    TABS.find(({ value }) => value === route.segments[1]) ??
      TABS.find(({ needs }) => can(needs)) ??
      TABS[0],
  );
</script>

<PageHeader title="Access">
  {#snippet actions()}
    <Button
      variant="primary"
      icon={Plus}
      unavailable={missingPermission('grant:manage', 'give access')}
      onclick={() => setQuery({ give: 1 })}
    >
      Give access
    </Button>
  {/snippet}
</PageHeader>

<Tabs
  page
  label="Access"
  tabs={TABS}
  bind:value={() => tab.value, (next) => navigate(next === 'grid' ? '/access' : ['access', next])}
>
  {#if can(tab.needs)}<tab.View />{:else}<NoPermission to={tab.to} />{/if}
</Tabs>

{#if route.query.give}<GiveAccessDialog onclose={() => setQuery({ give: null })} />{/if}
