<!-- @component Previous and next page, by offset. -->
<script lang="ts">
  import ChevronLeft from '@lucide/svelte/icons/chevron-left';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import { formatNumber } from './format';
  import IconButton from './IconButton.svelte';

  let {
    offset = $bindable(),
    size,
    total,
  }: { offset: number; size: number; total: number } = $props();
  const end = $derived(Math.min(offset + size, total));
</script>

{#if total > size}
  <div class="row">
    <p class="grow muted small numeric" aria-live="polite">
      {formatNumber(offset + 1)}–{formatNumber(end)} of {formatNumber(total)}
    </p>
    <IconButton
      size="sm"
      icon={ChevronLeft}
      label="Previous page"
      unavailable={offset === 0 ? 'This is the first page.' : null}
      onclick={() => (offset -= size)}
    />
    <IconButton
      size="sm"
      icon={ChevronRight}
      label="Next page"
      unavailable={end === total ? 'This is the last page.' : null}
      onclick={() => (offset += size)}
    />
  </div>
{/if}
