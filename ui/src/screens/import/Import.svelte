<!-- @component The Import screen: choose a file, review the plan, import. -->
<script lang="ts">
  import Lock from '@lucide/svelte/icons/lock';
  import { onDestroy, untrack } from 'svelte';
  import type { File } from '../../api/generated';
  import { useAllItems } from '../../api/query.svelte';
  import { href, route } from '../../app/router.svelte';
  import { can } from '../../app/session.svelte';
  import Button from '../../parts/Button.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import { formatCount } from '../../parts/format';
  import PageHeader from '../../parts/PageHeader.svelte';
  import { ImportDraft } from './draft.svelte';
  import { dropped } from './dropped.svelte';
  import FileChooser from './FileChooser.svelte';
  import Finished from './Finished.svelte';
  import Review from './Review.svelte';

  const isAdmin = $derived(can('settings:manage'));
  const sources = useAllItems('source list', () => (isAdmin ? {} : null));
  const source = $derived(isAdmin ? route.query.source : undefined);

  let draft = $state.raw<ImportDraft | null>(null);
  let pasted = $state('');
  const importing = $derived(draft?.importing.running ?? false);
  const people = $derived(draft?.plan ? draft.plan.created + draft.plan.updated : 0);

  function start(file: File | null) {
    draft?.planning.cancel();
    draft = file && new ImportDraft(file, source);
    void draft?.revise();
  }

  // A file that is dropped during an import waits for it to end.
  $effect(() => {
    if (!dropped.file || importing) return;
    const file = $state.snapshot(dropped.file);
    dropped.file = null;
    if (can('user:create')) untrack(() => start(file));
  });

  onDestroy(() => draft?.planning.cancel());
</script>

<PageHeader
  title="Import"
  parent={{ label: 'People', href: href('/people') }}
  description={draft?.imported ? undefined : 'Nothing changes until you confirm.'}
>
  {#snippet actions()}
    {#if draft}
      <Button unavailable={importing ? 'The import is running.' : null} onclick={() => start(null)}>
        {draft.imported ? 'Import more' : 'Start again'}
      </Button>
      {#if !draft.imported}
        <Button
          variant="primary"
          busy={importing}
          unavailable={draft.unavailable}
          onclick={() => draft?.import()}
        >
          Import {people ? formatCount(people, 'person', 'people') : ''}
        </Button>
      {/if}
    {/if}
  {/snippet}
</PageHeader>

{#if !can('user:create')}
  <EmptyState
    icon={Lock}
    title="You cannot import people"
    description="Ask an admin for a role that lets you add people."
  />
{:else if !draft}
  <FileChooser {source} bind:pasted onfile={start} />
{:else if draft.imported}
  <Finished imported={draft.imported} />
{:else}
  {#key draft}<Review {draft} {sources} />{/key}
{/if}
