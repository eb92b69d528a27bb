<!-- @component A banner for each warning. -->
<script lang="ts">
  import Banner from '../parts/Banner.svelte';

  let { warnings }: { warnings: string[] } = $props();
</script>

{#each warnings as warning, index (index)}<Banner tone="warning">{warning}</Banner>{/each}
