<!-- @component A checkbox with its label. -->
<script lang="ts">
  import Toggle, { type ToggleProps } from './Toggle.svelte';

  let { checked = $bindable(), ...rest }: ToggleProps & { mixed?: boolean } = $props();
</script>

<Toggle kind="checkbox" bind:checked {...rest} />
