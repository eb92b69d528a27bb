<!-- @component The groups that a person is in, and how. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import type { GroupPlace, PersonDetail, Ref } from '../../../api/generated';
  import { href } from '../../../app/router.svelte';
  import { missingPermission } from '../../../app/session.svelte';
  import BoxedList from '../../../parts/BoxedList.svelte';
  import IconButton from '../../../parts/IconButton.svelte';
  import NameLink from '../../../parts/NameLink.svelte';
  import { describeGivers } from '../../access/givers';
  import { RULE_DECIDES } from '../../groups/membership';
  import RemoveMemberDialog from '../../groups/RemoveMemberDialog.svelte';

  let { person }: { person: PersonDetail } = $props();

  let leaving = $state.raw<Ref | null>(null);

  function cannotRemove({ through, by_rule }: GroupPlace) {
    if (through) return `This comes through the group ${through.name}.`;
    return by_rule ? RULE_DECIDES : missingPermission('group:manage', 'change groups');
  }
</script>

{#if person.group_places.length}
  <BoxedList label="Groups of {person.label}" items={person.group_places}>
    {#snippet text(place)}
      <NameLink
        href={href(['groups', place.group.id])}
        name={place.group.name}
        detail={place.through ? `Through ${place.through.name}` : describeGivers(place)}
      />
    {/snippet}
    {#snippet actions(place)}
      <IconButton
        size="sm"
        icon={X}
        label="Remove from {place.group.name}"
        unavailable={cannotRemove(place)}
        onclick={() => (leaving = place.group)}
      />
    {/snippet}
  </BoxedList>
{:else}
  <p class="muted">None</p>
{/if}

{#if leaving}
  <RemoveMemberDialog
    group={leaving}
    member={{ id: person.id, name: person.label }}
    onclose={() => (leaving = null)}
  />
{/if}
