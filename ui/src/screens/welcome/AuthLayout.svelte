<!-- @component The page around everything that comes before the app's frame. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { closeConnection } from '../../app/overlays.svelte';
  import { session } from '../../app/session.svelte';
  import ThemeSwitch from '../../app/ThemeSwitch.svelte';
  import UpdateBanner from '../../app/UpdateBanner.svelte';
  import Button from '../../parts/Button.svelte';
  import Logo from '../../parts/Logo.svelte';

  interface Props {
    title: string;
    description?: string;
    wide?: boolean;
    children?: Snippet;
  }

  let { title, description, wide = false, children }: Props = $props();

  const current = $derived(session.shell?.current);
</script>

<svelte:head><title>{title} · Rolebook</title></svelte:head>

<div class="gate">
  <main tabindex="-1">
    <UpdateBanner />
    <div class="column stack" class:wide>
      <header class="stack tight">
        <Logo size={36} />
        <h1>{title}</h1>
        {#if description}<p class="muted">{description}</p>{/if}
      </header>
      {@render children?.()}
    </div>
  </main>
  <footer class="row">
    {#if current}<Button size="sm" onclick={closeConnection}>Back to the start</Button>{/if}
    <span class="grow truncate muted small">{current?.location}</span>
    <ThemeSwitch iconsOnly />
  </footer>
</div>

<style>
  .gate {
    display: grid;
    grid-template: minmax(0, 1fr) auto / minmax(0, 1fr);
    height: 100%;
  }
  main {
    display: flex;
    flex-direction: column;
    overflow-y: auto;
    outline: 0;
  }
  .column {
    width: min(100%, 388px);
    margin: auto;
    padding: var(--space-6);
  }
  .wide {
    width: min(100%, 640px);
  }
  header {
    align-items: center;
    margin-bottom: var(--space-1);
    text-align: center;
  }
  h1 {
    font-size: var(--text-2xl);
    line-height: 28px;
  }
  footer {
    padding: var(--space-2) var(--space-3);
  }
</style>
