<!-- @component A spinner with a label. -->
<script lang="ts">
  import Spinner from './Spinner.svelte';

  let { label = 'Loading…', compact = false }: { label?: string; compact?: boolean } = $props();
</script>

<div class="row muted" class:compact role="status"><Spinner />{label}</div>

<style>
  /* Held back briefly, so that quick loads do not flicker. */
  div {
    justify-content: center;
    padding: var(--space-12);
    animation: appear 0s 0.25s backwards;
  }
  .compact {
    padding: var(--space-3);
  }
  @keyframes appear {
    from {
      opacity: 0;
    }
  }
</style>
