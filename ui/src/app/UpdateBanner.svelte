<!-- @component Says that a newer version is available. -->
<script lang="ts">
  import Banner from '../parts/Banner.svelte';
  import Button from '../parts/Button.svelte';
  import { showUpdates, updates } from './updates.svelte';
</script>

{#if updates.offered}
  <Banner flush tone="accent" ondismiss={() => (updates.offered = null)}>
    Rolebook {updates.offered} is available.
    {#snippet actions()}<Button size="sm" onclick={showUpdates}>See the update</Button>{/snippet}
  </Banner>
{/if}
