<!-- @component A list's own filters, followed by those for kind and date. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { route, setQuery } from '../../app/router.svelte';
  import Select from '../../parts/Select.svelte';
  import type { Choice } from '../../parts/types';
  import ZoneNote from '../../parts/ZoneNote.svelte';
  import DateFilter from './DateFilter.svelte';

  let { kinds, children }: { kinds: readonly Choice[]; children: Snippet } = $props();
</script>

<div class="toolbar filters" role="search" aria-label="Filters">
  {@render children()}
  <Select
    aria-label="Kind"
    options={[{ value: '', label: 'Every kind' }, ...kinds]}
    value={route.query.kind ?? ''}
    onchange={(kind) => setQuery({ kind })}
  />
  <DateFilter name="from" label="From" />
  <DateFilter name="to" label="To" />
  <ZoneNote />
</div>

<style>
  .filters {
    display: grid;
    grid-template-columns: repeat(3, minmax(200px, 280px));
  }
  .filters > :global(p) {
    grid-column: 2 / -1;
  }
</style>
