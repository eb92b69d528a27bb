<!-- @component The side panel of one source: whom it knows, and by which id. -->
<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import { useInfiniteList } from '../../api/query.svelte';
  import { href, route, setSearch } from '../../app/router.svelte';
  import BoxedList from '../../parts/BoxedList.svelte';
  import Button from '../../parts/Button.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import { formatCount } from '../../parts/format';
  import IconButton from '../../parts/IconButton.svelte';
  import Loaded from '../../parts/Loaded.svelte';
  import NameLink from '../../parts/NameLink.svelte';
  import SearchInput from '../../parts/SearchInput.svelte';
  import ShowMore from '../../parts/ShowMore.svelte';
  import SidePanel from '../../parts/SidePanel.svelte';
  import RemoveLinkDialog from '../people/dialogs/RemoveLinkDialog.svelte';
  import AddLinkDialog from './AddLinkDialog.svelte';
  import { describeKind, type Link, type Source } from './sources';

  let { source, onclose }: { source: Source; onclose: () => void } = $props();

  const search = $derived(route.query.search);
  const list = useInfiniteList('link list', () => ({ source: source.id, search }));
  let adding = $state(false);
  let removing = $state.raw<Link | null>(null);
</script>

<SidePanel title={source.name} subtitle={describeKind(source)} {onclose}>
  <div class="row">
    <div class="grow">
      <SearchInput
        label="Search links"
        placeholder="Search by name or id"
        value={search}
        onchange={setSearch}
      />
    </div>
    <Button icon={Plus} onclick={() => (adding = true)}>Add link</Button>
  </div>
  <Loaded compact query={list.query}>
    {#if list.items?.length}
      <p class="muted small" aria-live="polite">{formatCount(list.total, 'link')}</p>
      <BoxedList label="Links" items={list.items}>
        {#snippet text({ person, external_id })}
          <NameLink
            href={href(['people', person.id])}
            name={person.name}
            detail={external_id ?? 'Known by address or username'}
          />
        {/snippet}
        {#snippet actions(link)}
          <IconButton
            size="sm"
            icon={X}
            label="Remove the link of {link.person.name}"
            onclick={() => (removing = link)}
          />
        {/snippet}
      </BoxedList>
      <ShowMore query={list.query} />
    {:else if search}
      <EmptyState compact title="No links match">
        <Button onclick={() => setSearch('')}>Clear search</Button>
      </EmptyState>
    {:else}
      <EmptyState
        compact
        title="No links yet"
        description="A link is made when the source first names someone, or you can add one."
      />
    {/if}
  </Loaded>
</SidePanel>

{#if adding}
  <AddLinkDialog {source} onclose={() => (adding = false)} />
{:else if removing}
  <RemoveLinkDialog link={removing} onclose={() => (removing = null)} />
{/if}
