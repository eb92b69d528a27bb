<!-- @component Marks the demo, and switches the role that it is seen as. -->
<script lang="ts">
  import type { OpenConnection } from '../api/generated';
  import Banner from '../parts/Banner.svelte';
  import Button from '../parts/Button.svelte';
  import Select from '../parts/Select.svelte';
  import { closeConnection, overlays, viewAs } from './overlays.svelte';

  let { demo }: { demo: OpenConnection } = $props();

  const id = $props.id();
  const options = $derived(demo.personas.map((role) => ({ value: role, label: role })));
  let shown = $derived(demo.persona);

  async function choose(role: string) {
    await viewAs(role);
    // Back to the one in use, if that role's person has been suspended.
    shown = demo.persona;
  }
</script>

<div>
  <Banner flush tone="accent">
    <strong>Demo.</strong> Everything here is made up.
    {#snippet actions()}
      <label for={id}>See it as</label>
      <Select {id} compact {options} bind:value={shown} onchange={choose} />
      <Button size="sm" onclick={() => (overlays.dialog = { name: 'reset-demo' })}>Reset</Button>
      <Button size="sm" onclick={closeConnection}>Leave</Button>
    {/snippet}
  </Banner>
</div>

<style>
  div :global(select.control) {
    min-height: var(--control-height-sm);
    padding-block: 1px;
  }
</style>
