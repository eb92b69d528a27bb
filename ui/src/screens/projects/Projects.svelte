<!-- @component The Projects screen: the list, or the project that the address names. -->
<script lang="ts">
  import { route } from '../../app/router.svelte';
  import ProjectList from './ProjectList.svelte';
  import ProjectPage from './ProjectPage.svelte';

  const id = $derived(route.segments[1]);
</script>

{#if id}
  {#key id}<ProjectPage {id} />{/key}
{:else}
  <ProjectList />
{/if}
