<script lang="ts">
  import { call } from './api/backend';
  import Frame from './app/Frame.svelte';
  import { route } from './app/router.svelte';
  import { screens } from './app/screens';
  import { session } from './app/session.svelte';
  import { undoing } from './change/perform.svelte';
  import UndoDialog from './change/UndoDialog.svelte';
  import Toasts from './parts/Toasts.svelte';

  void call('me', {}).then((me) => (session.me = me));
  const name = $derived(route.segments[0] ?? 'overview');
</script>

{#if session.me}
  <Frame items={[]}>
    {#await screens[name]?.() then screen}
      {#if screen}<screen.default />{/if}
    {/await}
  </Frame>
{/if}
{#if undoing.revision !== null}
  <UndoDialog revision={undoing.revision} onclose={() => (undoing.revision = null)} />
{/if}
<Toasts />
