<script lang="ts">
  import PageHeader from '../../parts/PageHeader.svelte';
</script>

<PageHeader title="Reviews" />
