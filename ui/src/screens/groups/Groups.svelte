<!-- @component The Groups screen: the list, or the group that the address names. -->
<script lang="ts">
  import { route } from '../../app/router.svelte';
  import GroupList from './GroupList.svelte';
  import GroupPage from './GroupPage.svelte';

  const id = $derived(route.segments[1]);
</script>

{#if id}
  {#key id}<GroupPage {id} />{/key}
{:else}
  <GroupList />
{/if}
