<!-- @component Adds a tooltip to its content, and the same text for screen readers. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { tooltip } from './tooltip';

  let { text, children }: { text: string; children: Snippet } = $props();
</script>

<span class="anchor" {@attach tooltip(text)}>
  {@render children()}<span class="visually-hidden">{text}</span>
</span>

<style>
  .anchor {
    position: relative;
    display: inline-flex;
    align-items: center;
    min-width: 0;
  }
</style>
