<!-- @component Stands in for content that failed to load, with a retry. -->
<script lang="ts">
  import CircleAlert from '@lucide/svelte/icons/circle-alert';
  import Button from './Button.svelte';
  import EmptyState from './EmptyState.svelte';

  interface Props {
    message: string;
    title?: string;
    compact?: boolean;
    onretry?: () => void;
  }

  let { message, title = 'This could not be loaded', compact, onretry }: Props = $props();
</script>

{#snippet retry()}<Button onclick={() => onretry?.()}>Try again</Button>{/snippet}

<div role="alert">
  <EmptyState
    icon={CircleAlert}
    {title}
    description={message}
    {compact}
    children={onretry && retry}
  />
</div>
