<!-- @component The groups that a group is directly in. -->
<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import type { Group, Ref } from '../../api/generated';
  import { href } from '../../app/router.svelte';
  import { missingPermission } from '../../app/session.svelte';
  import BoxedList from '../../parts/BoxedList.svelte';
  import Button from '../../parts/Button.svelte';
  import IconButton from '../../parts/IconButton.svelte';
  import NameLink from '../../parts/NameLink.svelte';
  import Section from '../../parts/Section.svelte';
  import AddToGroupDialog from '../people/dialogs/AddToGroupDialog.svelte';
  import RemoveMemberDialog from './RemoveMemberDialog.svelte';

  let { group }: { group: Group } = $props();

  const unavailable = $derived(missingPermission('group:manage', 'change groups'));
  let adding = $state(false);
  let leaving = $state.raw<Ref | null>(null);
</script>

<Section title="Part of" description="Its members hold the roles of these groups too.">
  {#snippet actions()}
    <Button icon={Plus} {unavailable} onclick={() => (adding = true)}>Add to group</Button>
  {/snippet}
  {#if group.member_of.length}
    <BoxedList label="Groups that {group.name} is in" items={group.member_of}>
      {#snippet text({ id, name })}<NameLink href={href(['groups', id])} {name} />{/snippet}
      {#snippet actions(outer)}
        <IconButton
          size="sm"
          icon={X}
          label="Remove from {outer.name}"
          {unavailable}
          onclick={() => (leaving = outer)}
        />
      {/snippet}
    </BoxedList>
  {:else}
    <p class="muted">It is in no other group.</p>
  {/if}
</Section>

{#if adding}
  <AddToGroupDialog
    selection={{ people: [group.id] }}
    holderName={group.name}
    onclose={() => (adding = false)}
  />
{:else if leaving}
  <RemoveMemberDialog group={leaving} member={group} isGroup onclose={() => (leaving = null)} />
{/if}
