<!-- @component The app for someone who is signed in: frame, screen, palette and live updates. -->
<script lang="ts">
  import { isDesktop } from '../api/desktop';
  import type { Me } from '../api/generated';
  import { followServer } from '../api/http';
  import { undoing } from '../change/perform.svelte';
  import UndoDialog from '../change/UndoDialog.svelte';
  import CommandPalette from '../parts/CommandPalette.svelte';
  import Banners from './Banners.svelte';
  import { connection } from './connection.svelte';
  import ConnectionSwitcher from './ConnectionSwitcher.svelte';
  import { handleEvent } from './events';
  import Frame from './Frame.svelte';
  import { navigation } from './navigation';
  import { overlays } from './overlays.svelte';
  import { findCommands } from './palette';
  import PersonMenu from './PersonMenu.svelte';
  import Screen from './Screen.svelte';

  let { me }: { me: Me } = $props();

  // The desktop app follows its own connection. A browser listens anew for each person and organisation.
  $effect(() => {
    if (isDesktop || !connection.key) return;
    const abort = new AbortController();
    void followServer(handleEvent, abort.signal);
    return () => abort.abort();
  });

  $effect(() => () => (overlays.palette = false));
</script>

{#snippet switcher()}<ConnectionSwitcher {me} />{/snippet}

<Frame items={navigation()} connection={switcher} onsearch={() => (overlays.palette = true)}>
  {#snippet person()}<PersonMenu {me} />{/snippet}
  {#snippet banner()}<Banners {me} />{/snippet}
  {#key connection.key}<Screen {me} />{/key}
</Frame>
<CommandPalette search={findCommands} bind:open={overlays.palette} />
{#if undoing.revision !== null}
  <UndoDialog revision={undoing.revision} onclose={() => (undoing.revision = null)} />
{/if}
