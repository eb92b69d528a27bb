<!-- @component A group's members, direct or at any depth, and adding more. -->
<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import type { Group } from '../../api/generated';
  import { route, setQuery } from '../../app/router.svelte';
  import Banner from '../../parts/Banner.svelte';
  import Button from '../../parts/Button.svelte';
  import SearchInput from '../../parts/SearchInput.svelte';
  import Segmented from '../../parts/Segmented.svelte';
  import { describeConditions } from '../roles/rules';
  import AddGroupsDialog from './AddGroupsDialog.svelte';
  import AddMembersDialog from './AddMembersDialog.svelte';
  import DirectMembers from './DirectMembers.svelte';
  import EveryMember from './EveryMember.svelte';
  import { cannotChangeMembers } from './membership';

  let { group, onedit }: { group: Group; onedit: () => void } = $props();

  const VIEWS = [
    { value: 'direct', label: 'Direct' },
    { value: 'everyone', label: 'Everyone' },
  ];

  const search = $derived(route.query.search);
  const view = $derived(route.query.view === 'everyone' ? 'everyone' : 'direct');
  const unavailable = $derived(cannotChangeMembers(group));
  const rule = $derived(
    group.where.map((condition) => describeConditions([condition])).join(', and whose '),
  );
  let adding = $state<'people' | 'groups' | null>(null);
</script>

{#if group.where.length}
  <div class="toolbar">
    <div class="grow">
      <Banner>
        Its members are everyone whose {rule}.
        {#snippet actions()}
          <Button size="sm" unavailable={group.manage.reason} onclick={onedit}>Edit rule</Button>
        {/snippet}
      </Banner>
    </div>
  </div>
{/if}
<div class="toolbar">
  <SearchInput label="Search members" value={search} onchange={(search) => setQuery({ search })} />
  <Segmented
    label="Which members"
    options={VIEWS}
    value={view}
    onchange={(view) => setQuery({ view }, { replace: false })}
  />
  <span class="grow"></span>
  <Button {unavailable} onclick={() => (adding = 'groups')}>Add groups</Button>
  <Button variant="primary" icon={Plus} {unavailable} onclick={() => (adding = 'people')}>
    Add people
  </Button>
</div>
{#if view === 'everyone'}
  <EveryMember {group} {search} />
{:else}
  <DirectMembers {group} {search} />
{/if}

{#if adding === 'people'}
  <AddMembersDialog {group} onclose={() => (adding = null)} />
{:else if adding === 'groups'}
  <AddGroupsDialog {group} onclose={() => (adding = null)} />
{/if}
