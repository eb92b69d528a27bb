<!-- @component The sources that know a person, and by which id. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import type { Link, Person } from '../../../api/generated';
  import { useAllItems } from '../../../api/query.svelte';
  import BoxedList from '../../../parts/BoxedList.svelte';
  import Button from '../../../parts/Button.svelte';
  import IconButton from '../../../parts/IconButton.svelte';
  import LoadedSection from '../../../parts/LoadedSection.svelte';
  import NameLink from '../../../parts/NameLink.svelte';
  import Section from '../../../parts/Section.svelte';
  import { sourceLabel } from '../../access/givers';
  import AddLinkDialog from '../dialogs/AddLinkDialog.svelte';
  import RemoveLinkDialog from '../dialogs/RemoveLinkDialog.svelte';

  let { person }: { person: Person } = $props();

  const links = useAllItems('link list', () => ({ who: person.id }));
  let adding = $state(false);
  let removing = $state.raw<Link | null>(null);
</script>

<Section title="Links" level={3} description="The sources that know this person.">
  {#snippet actions()}
    <Button
      size="sm"
      unavailable={person.deleted_at ? 'This person is deleted.' : null}
      onclick={() => (adding = true)}
    >
      Add link
    </Button>
  {/snippet}
  <LoadedSection query={links}>
    {#snippet children(items)}
      {#if items.length}
        <BoxedList label="Links of {person.label}" {items}>
          {#snippet text({ source, external_id })}
            <NameLink
              name={sourceLabel(source)}
              detail={external_id ? `Known as ${external_id}` : 'Known by address or username'}
            />
          {/snippet}
          {#snippet actions(link)}
            <IconButton
              size="sm"
              icon={X}
              label="Remove the link to {link.source.name}"
              onclick={() => (removing = link)}
            />
          {/snippet}
        </BoxedList>
      {:else}
        <p class="muted">None. They are kept by hand.</p>
      {/if}
    {/snippet}
  </LoadedSection>
</Section>

{#if adding}
  <AddLinkDialog {person} links={links.data ?? []} onclose={() => (adding = false)} />
{:else if removing}
  <RemoveLinkDialog link={removing} onclose={() => (removing = null)} />
{/if}
