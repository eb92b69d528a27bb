<!-- @component Mount once; `toast()` adds to it. -->
<script lang="ts">
  import { topDialog } from './modal.svelte';
  import ToastCard from './ToastCard.svelte';
  import { shownToasts } from './toast.svelte';

  let home: HTMLElement;
  let region: HTMLElement;

  // Outside an open modal dialog, toasts could be neither clicked nor heard.
  $effect(() => {
    const host = topDialog() ?? home;
    if (region.parentNode !== host) host.append(region);
  });
</script>

<div bind:this={home}>
  <section bind:this={region} aria-label="Notifications" aria-live="polite">
    {#each shownToasts() as toast (toast.id)}<ToastCard {toast} />{/each}
  </section>
</div>

<style>
  /* On the left, clear of the buttons at the foot of dialogs and panels. */
  section {
    position: fixed;
    z-index: var(--layer-toast);
    bottom: var(--space-4);
    left: calc(clamp(184px, 18vw, 224px) + var(--space-4));
    display: grid;
    gap: var(--space-2);
    width: min(380px, 50vw);
    pointer-events: none;
  }
</style>
