<!-- @component Offers to erase the people whom an undone entry had added, and who are now only in history. -->
<script lang="ts">
  import type { HistoryEntry } from '../../api/generated';
  import { useQuery } from '../../api/query.svelte';
  import { can } from '../../app/session.svelte';
  import Banner from '../../parts/Banner.svelte';
  import Button from '../../parts/Button.svelte';
  import EraseDialog from '../people/dialogs/EraseDialog.svelte';

  let { entry }: { entry: HistoryEntry } = $props();

  const { revision, undone_by, undoes } = $derived(entry);
  // They may have been erased or brought back since, which only a dry run tells.
  const dryRun = useQuery(
    'history erase',
    () => (can('user:delete') && (undone_by ?? undoes) !== null ? { revision } : null),
    { dryRun: true },
  );
  let erasing = $state(false);
</script>

{#if dryRun.isSuccess}
  <Banner>
    History still holds the data of the people whom the undo removed.
    {#snippet actions()}
      <Button size="sm" onclick={() => (erasing = true)}>Erase them…</Button>
    {/snippet}
  </Banner>
{/if}
{#if erasing}
  <EraseDialog
    name="history erase"
    input={{ revision }}
    title="Erase the people whom the undo removed?"
    description="Their names, addresses and every other personal detail are removed from History, and they can no longer be brought back. This cannot be undone."
    onclose={() => (erasing = false)}
  />
{/if}
