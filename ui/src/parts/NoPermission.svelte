<!-- @component Stands in for what the viewer's roles do not allow. -->
<script lang="ts">
  import Lock from '@lucide/svelte/icons/lock';
  import EmptyState from './EmptyState.svelte';

  let { to }: { to: string } = $props();
</script>

<EmptyState
  icon={Lock}
  title="Your roles do not let you {to}"
  description="Ask an admin if you need to."
/>
