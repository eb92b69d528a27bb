<!-- @component The side panel of one person, and its tabs. -->
<script lang="ts">
  import { useQuery } from '../../../api/query.svelte';
  import { problemOf } from '../../../api/types';
  import { route, setQuery } from '../../../app/router.svelte';
  import { can } from '../../../app/session.svelte';
  import Avatar from '../../../parts/Avatar.svelte';
  import Button from '../../../parts/Button.svelte';
  import EmptyState from '../../../parts/EmptyState.svelte';
  import ErrorState from '../../../parts/ErrorState.svelte';
  import Loading from '../../../parts/Loading.svelte';
  import Menu from '../../../parts/Menu.svelte';
  import SidePanel from '../../../parts/SidePanel.svelte';
  import Tabs from '../../../parts/Tabs.svelte';
  import KeyList from '../../bots/KeyList.svelte';
  import HistoryFeed from '../../history/HistoryFeed.svelte';
  import { menuOf, type StartTask } from '../tasks';
  import AccessTab from './AccessTab.svelte';
  import ProfileTab from './ProfileTab.svelte';
  import StatusNotice from './StatusNotice.svelte';

  let { id, start, onclose }: { id: string; start: StartTask; onclose: () => void } = $props();

  const shown = useQuery('user show', () => ({ who: id }));
  const problem = $derived(shown.error && problemOf(shown.error));
  const person = $derived(problem ? undefined : shown.data);

  const tabs = $derived([
    { value: 'profile', label: 'Profile' },
    { value: 'access', label: 'Access' },
    { value: 'keys', label: 'Keys' },
    ...(can('history:read') ? [{ value: 'history', label: 'History' }] : []),
  ]);
  const tab = $derived(tabs.find(({ value }) => value === route.query.tab)?.value ?? 'profile');
</script>

<SidePanel
  title={person?.label ?? 'Person'}
  subtitle={person?.email === person?.label ? null : person?.email}
  {onclose}
>
  {#snippet leading()}
    {#if person}<Avatar name={person.label} size={32} />{/if}
  {/snippet}
  {#snippet actions()}
    {#if person}
      <Button unavailable={person.actions.edit.reason} onclick={() => start('edit', person)}>
        Edit
      </Button>
      <Menu label="More actions" items={menuOf(person, start)} />
    {/if}
  {/snippet}

  {#if person}
    <StatusNotice {person} {start} />
    {#key person.id}
      <Tabs label="About this person" {tabs} value={tab} onchange={(tab) => setQuery({ tab })}>
        {#snippet children(current)}
          {#if current === 'profile'}
            <ProfileTab {person} />
          {:else if current === 'access'}
            <AccessTab {person} {start} />
          {:else if current === 'keys'}
            <KeyList
              who={person.id}
              create={person.is_you ? null : 'People make their own keys, under My account.'}
            />
          {:else}
            <HistoryFeed subject={person.id} />
          {/if}
        {/snippet}
      </Tabs>
    {/key}
  {:else if problem?.code === 'not_found'}
    <EmptyState
      title="This person was not found"
      description="The link may be wrong, or your roles do not reach them."
    />
  {:else if problem}
    <ErrorState message={problem.message} onretry={shown.refetch} />
  {:else}
    <Loading />
  {/if}
</SidePanel>
