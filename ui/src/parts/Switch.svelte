<!-- @component An on/off switch with its label. -->
<script lang="ts">
  import Toggle, { type ToggleProps } from './Toggle.svelte';

  let { checked = $bindable(), ...rest }: ToggleProps = $props();
</script>

<Toggle kind="switch" bind:checked {...rest} />
