<!-- @component The single sign-on providers. -->
<script lang="ts">
  import KeyRound from '@lucide/svelte/icons/key-round';
  import Plus from '@lucide/svelte/icons/plus';
  import type { Provider } from '../../api/generated';
  import { useAllItems } from '../../api/query.svelte';
  import { session } from '../../app/session.svelte';
  import Button from '../../parts/Button.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import { formatNumber } from '../../parts/format';
  import Menu from '../../parts/Menu.svelte';
  import Pills from '../../parts/Pills.svelte';
  import Section from '../../parts/Section.svelte';
  import Table from '../../parts/Table.svelte';
  import type { Column, MenuEntry } from '../../parts/types';
  import LoadedSection from '../../parts/LoadedSection.svelte';
  import ProviderDialog from './ProviderDialog.svelte';
  import RemoveProviderDialog from './RemoveProviderDialog.svelte';

  let { publicUrl }: { publicUrl: string | null } = $props();

  const query = useAllItems('provider list', () => ({}));
  let editing = $state.raw<Provider | 'new' | null>(null);
  let removing = $state.raw<Provider | null>(null);

  const columns: Column[] = [
    { key: 'name', label: 'Provider' },
    { key: 'domains', label: 'Active at once', width: 190 },
    { key: 'mappings', label: 'Mappings', width: 90, align: 'end' },
    { key: 'menu', label: 'Actions', actions: true },
  ];

  function menu(provider: Provider): MenuEntry[] {
    // Its mappings name the roles and projects of the organisation that it signs people in to.
    const home = session.me?.organisations.find(({ slug }) => slug === provider.organisation);
    const elsewhere = home && home.id !== session.me?.organisation?.id;
    return [
      {
        label: 'Edit',
        unavailable: elsewhere ? `Switch to ${home.name} to edit it.` : null,
        onselect: () => (editing = provider),
      },
      { label: 'Remove', danger: true, onselect: () => (removing = provider) },
    ];
  }
</script>

<Section
  title="Single sign-on"
  description="Let people sign in with an account that they have already."
>
  {#snippet actions()}<Button icon={Plus} onclick={() => (editing = 'new')}>
      Add provider
    </Button>{/snippet}
  <LoadedSection {query}>
    {#snippet children(rows)}
      <Table label="Providers" {columns} {rows} key={(row) => row.id}>
        {#snippet cell(provider, key)}
          {#if key === 'name'}
            <span class="truncate">{provider.name}</span>
            <span class="truncate small muted">{provider.issuer}</span>
          {:else if key === 'domains'}<Pills
              items={provider.activate_domains}
              max={1}
              empty="Nobody"
            />
          {:else if key === 'mappings'}{formatNumber(provider.mappings.length)}
          {:else}<Menu label="Actions for {provider.name}" items={menu(provider)} />{/if}
        {/snippet}
        {#snippet empty()}
          <EmptyState
            compact
            icon={KeyRound}
            title="No providers yet"
            description="Add Google, Microsoft or any other OpenID Connect provider."
          />
        {/snippet}
      </Table>
    {/snippet}
  </LoadedSection>
</Section>

{#if editing}
  <ProviderDialog
    provider={editing === 'new' ? null : editing}
    takenSlugs={query.data?.map(({ slug }) => slug) ?? []}
    {publicUrl}
    onclose={() => (editing = null)}
  />
{:else if removing}
  <RemoveProviderDialog provider={removing} onclose={() => (removing = null)} />
{/if}
