<!-- @component Marks a grant that allows nothing. -->
<script lang="ts">
  import type { GrantState } from '../../api/generated';
  import Badge from '../../parts/Badge.svelte';

  let { state }: { state: GrantState } = $props();
</script>

{#if state !== 'active'}<Badge tone="warning">{state === 'stale' ? 'Stale' : 'Expired'}</Badge>{/if}
