<!-- @component Says in which zone dates are read, if it is not the viewer's. -->
<script lang="ts">
  import { foreignZone } from './zone';

  let { id }: { id?: string } = $props();
  const zone = $derived(foreignZone());
</script>

{#if zone}<p {id} class="muted small">
    Dates are read in the organisation’s time zone, {zone}.
  </p>{/if}
