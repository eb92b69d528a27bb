<!-- @component One group: its members, the groups that it is in, its roles and history. -->
<script lang="ts">
  import type { Group } from '../../api/generated';
  import { useQuery } from '../../api/query.svelte';
  import { href, navigate } from '../../app/router.svelte';
  import { can } from '../../app/session.svelte';
  import Button from '../../parts/Button.svelte';
  import ConfirmChange from '../../change/ConfirmChange.svelte';
  import HolderAccess from '../access/HolderAccess.svelte';
  import RecordPage from '../../parts/RecordPage.svelte';
  import RecordTabs from '../../parts/RecordTabs.svelte';
  import HistoryFeed from '../history/HistoryFeed.svelte';
  import EditGroupDialog from './EditGroupDialog.svelte';
  import GroupBadges from './GroupBadges.svelte';
  import GroupMembers from './GroupMembers.svelte';
  import MemberOf from './MemberOf.svelte';

  let { id }: { id: string } = $props();

  const query = useQuery('group show', () => ({ group: id }));
  let editing = $state(false);
  let deleting = $state(false);

  const tabsOf = ({ member_count, member_of, access }: Group) => [
    ...(can('user:read') ? [{ value: 'members', label: 'Members', count: member_count }] : []),
    { value: 'part-of', label: 'Part of', count: member_of.length },
    { value: 'access', label: 'Access', count: access.length },
    ...(can('history:read') ? [{ value: 'history', label: 'History' }] : []),
  ];
</script>

<RecordPage
  {query}
  noun="Group"
  description={query.data?.description ?? undefined}
  parent={{ label: 'Groups', href: href('/groups') }}
>
  {#snippet badges(group)}<GroupBadges {group} />{/snippet}
  {#snippet actions({ manage })}
    <Button unavailable={manage.reason} onclick={() => (editing = true)}>Edit</Button>
    <Button unavailable={manage.reason} onclick={() => (deleting = true)}>Delete</Button>
  {/snippet}
  {#snippet children(group)}
    <RecordTabs label={group.name} tabs={tabsOf(group)}>
      {#snippet children(tab)}
        {#if tab === 'members'}
          <GroupMembers {group} onedit={() => (editing = true)} />
        {:else if tab === 'part-of'}
          <div class="page narrow"><MemberOf {group} /></div>
        {:else if tab === 'access'}
          <div class="page narrow">
            <HolderAccess holder={group} description="Every member holds these roles." />
          </div>
        {:else}
          <div class="page narrow"><HistoryFeed subject={group.id} /></div>
        {/if}
      {/snippet}
    </RecordTabs>
    {#if editing}
      <EditGroupDialog {group} onclose={() => (editing = false)} />
    {:else if deleting}
      <ConfirmChange
        name="group delete"
        input={{ group: group.id }}
        title="Delete {group.name}?"
        description="Its members keep their accounts, and lose the roles that come through it."
        submitLabel="Delete"
        danger
        onclose={() => (deleting = false)}
        ondone={() => navigate('/groups', {}, { replace: true })}
      />
    {/if}
  {/snippet}
</RecordPage>
