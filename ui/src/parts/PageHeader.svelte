<!-- @component A screen's title and buttons. It also sets the window's title. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    description?: string;
    parent?: { label: string; href: string };
    badges?: Snippet;
    actions?: Snippet;
  }

  let { title, description, parent, badges, actions }: Props = $props();
</script>

<svelte:head><title>{title} · Rolebook</title></svelte:head>

<header class="row">
  {#if parent}
    <a class="muted" href={parent.href}>{parent.label}</a>
    <span class="muted" aria-hidden="true">/</span>
  {/if}
  <h1 class="truncate">{title}</h1>
  {@render badges?.()}
  <p class="grow truncate muted">{description}</p>
  {@render actions?.()}
</header>

<style>
  header {
    position: sticky;
    z-index: 3;
    top: 0;
    flex: none;
    height: 56px;
    padding: 0 var(--space-6);
    border-bottom: var(--hairline);
    background: var(--bg);
  }
  a {
    flex: none;
    font-size: var(--text-xl);
    line-height: 24px;
    text-decoration: none;
  }
  a:hover {
    color: var(--text);
  }
  p {
    margin-left: var(--space-1);
  }
</style>
