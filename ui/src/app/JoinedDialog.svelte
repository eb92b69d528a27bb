<!-- @component What joining an organisation has ended, and the code for a new password. -->
<script lang="ts">
  import type { Output } from '../api/types';
  import Warnings from '../change/Warnings.svelte';
  import CopyField from '../parts/CopyField.svelte';
  import Dialog from '../parts/Dialog.svelte';

  let { accepted, onclose }: { accepted: Output<'invite accept'>; onclose: () => void } = $props();

  const secret = $derived(accepted.link ?? accepted.token);
</script>

<Dialog
  title={accepted.password_ended ? 'You have joined, and need a new password' : 'You have joined'}
  description="Joining ends the ways into your account that someone else may hold."
  cancelLabel={secret ? 'Choose a new password' : 'Done'}
  {onclose}
>
  <Warnings warnings={accepted.warnings} />
  {#if secret}
    <CopyField
      label={accepted.link ? 'Your link' : 'Your code'}
      value={secret}
      hint="Copy it if you will not choose a password now. The sign-in screen takes it under “I have a code”.{accepted.mailed
        ? ' It is also on its way to you by mail.'
        : ''}"
    />
  {/if}
</Dialog>
