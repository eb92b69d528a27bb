<!-- @component Why history does not verify. -->
<script lang="ts">
  import type { Problem } from '../../api/generated';
  import Badge from '../../parts/Badge.svelte';
  import Banner from '../../parts/Banner.svelte';

  let { problem }: { problem: Problem } = $props();

  const KINDS: Record<string, string> = {
    entry_edited: 'Entry edited',
    entry_removed: 'Entry removed',
    entry_reordered: 'Entry reordered',
    live_row_differs: 'Data differs',
    checkpoint_mismatch: 'Checkpoint differs',
  };
  const faults = $derived((problem.faults ?? []) as { kind: string; message: string }[]);
  // The message ends by repeating the first fault, which the list shows.
  const headline = $derived(problem.message.replace(faults[0]?.message ?? '', '').trim());
</script>

<Banner tone="danger" title={headline}>
  Keep a copy of the database as evidence, and find out who can write to it. A backup from before
  the fault can be restored in Settings.
</Banner>
<ul class="stack tight" aria-label="Faults">
  {#each faults as { kind, message }, index (index)}
    <li><Badge tone="danger">{KINDS[kind] ?? 'Fault'}</Badge> {message}</li>
  {/each}
</ul>

<style>
  ul {
    padding: 0;
    list-style: none;
  }
</style>
