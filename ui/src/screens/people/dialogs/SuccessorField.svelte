<!-- @component Picks who takes over a leaver's projects. -->
<script lang="ts">
  import { projectTerm } from '../../../app/session.svelte';
  import { searchPeople } from '../../../change/choices';
  import Combobox from '../../../parts/Combobox.svelte';
  import Field from '../../../parts/Field.svelte';
  import type { Choice } from '../../../parts/types';

  let { value = $bindable(), error }: { value: Choice | null; error?: string } = $props();

  const purpose = $derived(`Takes over the ${projectTerm('projects')} that they own.`);
</script>

<!-- Until someone is chosen, the error only asks for a successor, and is no fault of the user's. -->
<Field label="Successor" hint={(!value && error) || purpose} error={value && error}>
  <Combobox search={searchPeople} bind:value placeholder="Find a person" />
</Field>
