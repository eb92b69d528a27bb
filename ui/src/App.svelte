<script lang="ts">
  import Frame from './app/Frame.svelte';
  import PageHeader from './parts/PageHeader.svelte';
  import Toasts from './parts/Toasts.svelte';
</script>

<Frame items={[]}>
  <PageHeader title="Overview" />
</Frame>
<Toasts />
