<!-- @component The last few history entries. -->
<script lang="ts">
  import { useQuery } from '../../api/query.svelte';
  import { href } from '../../app/router.svelte';
  import Button from '../../parts/Button.svelte';
  import Section from '../../parts/Section.svelte';
  import EntryLines from '../history/EntryLines.svelte';
  import Loaded from '../../parts/Loaded.svelte';

  const recent = useQuery('history list', () => ({ limit: 5 }));
</script>

<Section title="Recent changes">
  {#snippet actions()}
    <Button size="sm" variant="ghost" href={href('/history')}>All changes</Button>
  {/snippet}
  <Loaded query={recent} compact>
    {#snippet children({ items })}<EntryLines entries={items} />{/snippet}
  </Loaded>
</Section>
