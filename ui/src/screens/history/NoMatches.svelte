<!-- @component Stands in for a list that its filters have emptied. -->
<script lang="ts">
  import SearchX from '@lucide/svelte/icons/search-x';
  import { href, route } from '../../app/router.svelte';
  import Button from '../../parts/Button.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
</script>

<EmptyState icon={SearchX} title="Nothing matches these filters">
  <Button href={href('/history', { tab: route.query.tab })}>Clear filters</Button>
</EmptyState>
