<!-- @component The Bots screen: the list, or the bot that the address names. -->
<script lang="ts">
  import { route } from '../../app/router.svelte';
  import BotList from './BotList.svelte';
  import BotPage from './BotPage.svelte';

  const id = $derived(route.segments[1]);
</script>

{#if id}
  {#key id}<BotPage {id} />{/key}
{:else}
  <BotList />
{/if}
