<!-- @component Whether the access that a source gave outlasts it. -->
<script lang="ts">
  import Checkbox from '../../parts/Checkbox.svelte';

  let { keep = $bindable() }: { keep: boolean } = $props();
</script>

<Checkbox
  label="Keep the roles and groups that it gave"
  hint="They then count as given by hand."
  bind:checked={keep}
/>
