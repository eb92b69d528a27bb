<!-- @component The People screen: the list, the open person's panel and their dialogs. -->
<script lang="ts">
  import Lock from '@lucide/svelte/icons/lock';
  import Plus from '@lucide/svelte/icons/plus';
  import type { PersonDetail } from '../../api/generated';
  import { href, navigate, route, setQuery } from '../../app/router.svelte';
  import { can, missingPermission } from '../../app/session.svelte';
  import Button from '../../parts/Button.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import PageHeader from '../../parts/PageHeader.svelte';
  import ExportMenu from '../import/ExportMenu.svelte';
  import AddPersonDialog from './dialogs/AddPersonDialog.svelte';
  import TaskDialog from './dialogs/TaskDialog.svelte';
  import PersonPanel from './panel/PersonPanel.svelte';
  import PeopleList from './PeopleList.svelte';
  import type { StartTask, Task } from './tasks';
  import { filterOf, orderOf } from './view';

  const openId = $derived(route.segments[1]);
  const cannotAdd = $derived(missingPermission('user:create', 'add people'));

  /** The person as they were when the dialog opened, so that a refetch leaves its form alone. */
  let started = $state.raw<{ task: Task; person: PersonDetail }>();
  const start: StartTask = (task, person) => (started = { task, person });

  const open = (id: string) => navigate(['people', id], route.query);
</script>

<PageHeader title="People">
  {#snippet actions()}
    <Button
      variant="ghost"
      href={href('/invitations')}
      unavailable={missingPermission('user:create', 'invite people')}
    >
      Invitations
    </Button>
    <Button href={href('/import')} unavailable={cannotAdd}>Import</Button>
    {#if can('user:read')}
      <ExportMenu table="people" filter={{ ...filterOf(route.query), ...orderOf(route.query) }} />
    {/if}
    <Button
      variant="primary"
      icon={Plus}
      unavailable={cannotAdd}
      onclick={() => setQuery({ new: 1 })}
    >
      Add person
    </Button>
  {/snippet}
</PageHeader>

{#if can('user:read')}
  <PeopleList {openId} onopen={open} {start} />
{:else}
  <EmptyState
    icon={Lock}
    title="You cannot see people"
    description="None of your roles allows it. Ask an admin if you need to."
  >
    <Button href={href('/account')}>Go to My account</Button>
  </EmptyState>
{/if}

{#if openId}
  <PersonPanel
    id={openId}
    {start}
    onclose={() => navigate(['people'], { ...route.query, tab: null })}
  />
{/if}
{#if route.query.new && !cannotAdd}
  <AddPersonDialog onclose={() => setQuery({ new: null })} />
{/if}
{#if started}<TaskDialog {...started} onclose={() => (started = undefined)} />{/if}
