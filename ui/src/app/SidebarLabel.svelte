<!-- @component A name over a detail, as the sidebar's two menus show them. -->
<script lang="ts">
  import ChevronsUpDown from '@lucide/svelte/icons/chevrons-up-down';

  let { name, detail, menu = true }: { name: string; detail?: string; menu?: boolean } = $props();
</script>

<span class="grow">
  <strong class="truncate">{name}</strong>
  <span class="truncate muted small">{detail}</span>
</span>
{#if menu}<ChevronsUpDown size={14} />{/if}
