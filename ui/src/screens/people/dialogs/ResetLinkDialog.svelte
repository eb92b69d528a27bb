<!-- @component Makes a password reset link, and shows it once. -->
<script lang="ts">
  import { call } from '../../../api/backend';
  import type { Handout, Person } from '../../../api/generated';
  import { problemOf } from '../../../api/types';
  import Dialog from '../../../parts/Dialog.svelte';
  import HandoutDialog from '../../invitations/HandoutDialog.svelte';

  let { person, onclose }: { person: Person; onclose: () => void } = $props();

  let handout = $state.raw<Handout>();
  let error = $state<string>();

  async function makeLink() {
    try {
      handout = await call('user reset-link', { who: person.id });
    } catch (thrown) {
      error = problemOf(thrown).message;
    }
  }
</script>

{#if handout}
  <HandoutDialog
    title="Password reset for {person.label}"
    handouts={[{ ...person, ...handout }]}
    {onclose}
  />
{:else}
  <Dialog
    {onclose}
    {error}
    title="Make a reset link for {person.label}?"
    description="It works once, for 24 hours, and lets its holder choose a new password. The present one works until then."
    submitLabel="Make link"
    onsubmit={makeLink}
  />
{/if}
