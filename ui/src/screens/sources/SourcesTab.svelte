<!-- @component The named files, SCIM clients and SSO providers that give people and access. -->
<script lang="ts">
  import Plug from '@lucide/svelte/icons/plug';
  import { useAllItems } from '../../api/query.svelte';
  import { href, navigate, route } from '../../app/router.svelte';
  import Button from '../../parts/Button.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import { formatNumber } from '../../parts/format';
  import LoadedSection from '../../parts/LoadedSection.svelte';
  import Menu from '../../parts/Menu.svelte';
  import NameLink from '../../parts/NameLink.svelte';
  import Section from '../../parts/Section.svelte';
  import Table from '../../parts/Table.svelte';
  import type { Column, MenuEntry } from '../../parts/types';
  import LinksPanel from './LinksPanel.svelte';
  import RemoveSourceDialog from './RemoveSourceDialog.svelte';
  import { describeKind, type Source } from './sources';

  const query = useAllItems('source list', () => ({}));
  const opened = $derived(query.data?.find(({ id }) => id === route.segments[2]));
  let removing = $state.raw<Source | null>(null);

  const columns: Column[] = [
    { key: 'name', label: 'Source' },
    { key: 'people', label: 'People', width: 80, align: 'end' },
    { key: 'groups', label: 'Groups', width: 80, align: 'end' },
    { key: 'group_members', label: 'Places in groups', width: 130, align: 'end' },
    { key: 'grants', label: 'Roles given', width: 100, align: 'end' },
    { key: 'menu', label: 'Actions', actions: true },
  ];
  type Count = 'people' | 'groups' | 'group_members' | 'grants';

  const linksOf = ({ id }: Source) => ['settings', 'sources', id];

  function menu(source: Source): MenuEntry[] {
    return [
      { label: 'Links', onselect: () => navigate(linksOf(source)) },
      {
        label: 'Import a file',
        unavailable: source.kind === 'file' ? null : 'This source is not a file.',
        onselect: () => navigate('/import', { source: source.name }),
      },
      'separator',
      { label: 'Remove', danger: true, onselect: () => (removing = source) },
    ];
  }
</script>

<Section
  title="Sources"
  description="Where people and access come from. A source changes and removes only what it gave."
>
  <LoadedSection {query}>
    {#snippet children(rows)}
      <Table label="Sources" {columns} {rows} key={(row) => row.id}>
        {#snippet cell(source, key)}
          {#if key === 'name'}
            <NameLink
              href={href(linksOf(source))}
              name={source.name}
              detail={describeKind(source)}
            />
          {:else if key === 'menu'}
            <Menu label="Actions for {source.name}" items={menu(source)} />
          {:else}
            {formatNumber(source[key as Count])}
          {/if}
        {/snippet}
        {#snippet empty()}
          <EmptyState
            compact
            icon={Plug}
            title="No sources yet"
            description="Import a file as a named source. A SCIM client or sign-in provider appears here once it is first used."
          >
            <Button href={href('/import')}>Import a file</Button>
          </EmptyState>
        {/snippet}
      </Table>
    {/snippet}
  </LoadedSection>
</Section>

{#if opened}
  {#key opened.id}
    <LinksPanel source={opened} onclose={() => navigate(['settings', 'sources'])} />
  {/key}
{/if}
{#if removing}<RemoveSourceDialog source={removing} onclose={() => (removing = null)} />{/if}
