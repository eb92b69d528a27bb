<!-- @component One toast, which dismisses itself unless it reports a failure. -->
<script lang="ts">
  import CircleAlert from '@lucide/svelte/icons/circle-alert';
  import CircleCheck from '@lucide/svelte/icons/circle-check';
  import X from '@lucide/svelte/icons/x';
  import Button from './Button.svelte';
  import IconButton from './IconButton.svelte';
  import { dismissToast, type Toast } from './toast.svelte';

  let { toast }: { toast: Toast } = $props();

  let hovered = $state(false);
  let focused = $state(false);

  $effect(() => {
    // A failure stays until it has been read and dismissed.
    if (hovered || focused || toast.tone === 'danger') return;
    const timer = setTimeout(() => dismissToast(toast.id), toast.action ? 12_000 : 5000);
    return () => clearTimeout(timer);
  });

  function act() {
    const { id, action } = toast;
    dismissToast(id);
    action?.run();
  }
</script>

<div
  class="toast popup row {toast.tone}"
  role="group"
  onpointerenter={() => (hovered = true)}
  onpointerleave={() => (hovered = false)}
  onfocusin={() => (focused = true)}
  onfocusout={() => (focused = false)}
>
  {#if toast.tone === 'danger'}<CircleAlert size={16} />{:else}<CircleCheck size={16} />{/if}
  <p class="grow">{toast.message}</p>
  {#if toast.action}<Button size="sm" onclick={act}>{toast.action.label}</Button>{/if}
  <IconButton size="sm" icon={X} label="Dismiss" onclick={() => dismissToast(toast.id)} />
</div>

<style>
  .toast {
    padding: var(--space-2) var(--space-2) var(--space-2) var(--space-3);
    pointer-events: auto;
  }
  .success > :global(svg) {
    color: var(--success);
  }
  .danger > :global(svg) {
    color: var(--danger);
  }
</style>
