<!-- @component A heading with its description and buttons, over some content. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    description?: string;
    /** 3 inside a panel or dialog. */
    level?: 2 | 3;
    actions?: Snippet;
    children?: Snippet;
  }

  let { title, description, level = 2, actions, children }: Props = $props();
</script>

<section class="stack">
  <div class="row">
    <div class="grow">
      <svelte:element this={`h${level}`}>{title}</svelte:element>
      {#if description}<p class="muted">{description}</p>{/if}
    </div>
    {@render actions?.()}
  </div>
  {@render children?.()}
</section>

<style>
  section {
    gap: var(--space-3);
  }
</style>
