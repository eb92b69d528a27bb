<!-- @component The viewer's own roles, for those who are no admins. -->
<script lang="ts">
  import { useQuery } from '../../api/query.svelte';
  import { href } from '../../app/router.svelte';
  import Button from '../../parts/Button.svelte';
  import Section from '../../parts/Section.svelte';
  import HoldingList from '../access/HoldingList.svelte';
  import Loaded from '../../parts/Loaded.svelte';

  let { id }: { id: string } = $props();
  const me = useQuery('user show', () => ({ who: id }));
</script>

<Section title="Your access" description="The roles that you hold, and where each comes from.">
  {#snippet actions()}
    <Button href={href('/requests', { new: 1 })}>Request access</Button>
  {/snippet}
  <Loaded query={me} compact>
    {#snippet children({ label, access })}
      <HoldingList holder={{ id, name: label }} {access} readonly />
    {/snippet}
  </Loaded>
</Section>
