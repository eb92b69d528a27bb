<!-- @component "5 minutes ago", kept current, with the exact time on hover. -->
<script lang="ts">
  import { now } from './clock';
  import { formatDateTime, formatRelative } from './format';

  let { value, empty = 'Never' }: { value: string | null | undefined; empty?: string } = $props();
</script>

{#if value}
  <time datetime={value} title={formatDateTime(value)}>{formatRelative(value, now())}</time>
{:else}
  <span class="muted">{empty}</span>
{/if}

<style>
  time {
    white-space: nowrap;
  }
</style>
