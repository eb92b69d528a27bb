<!-- @component The Reviews screen: the list, or the review that the address names. -->
<script lang="ts">
  import { route } from '../../app/router.svelte';
  import ReviewList from './ReviewList.svelte';
  import ReviewPage from './ReviewPage.svelte';

  const id = $derived(route.segments[1]);
</script>

{#if id}
  {#key id}<ReviewPage {id} />{/key}
{:else}
  <ReviewList />
{/if}
