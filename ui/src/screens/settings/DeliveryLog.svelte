<!-- @component The side panel of one webhook's deliveries. -->
<script lang="ts">
  import type { Webhook } from '../../api/generated';
  import { useInfiniteList } from '../../api/query.svelte';
  import SidePanel from '../../parts/SidePanel.svelte';
  import Deliveries from './Deliveries.svelte';

  let { webhook, onclose }: { webhook: Webhook; onclose: () => void } = $props();
  const list = useInfiniteList('webhook deliveries', () => ({ id: webhook.id }));
</script>

<SidePanel title="Delivery log" subtitle={webhook.url} {onclose}>
  <Deliveries
    label="Deliveries"
    {list}
    emptyText="The next change to one of its topics appears here."
  />
</SidePanel>
