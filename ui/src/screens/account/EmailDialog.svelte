<!-- @component Changes one's own address, and takes the code that confirms it. -->
<script lang="ts">
  import { call } from '../../api/backend';
  import { reloadSession } from '../../app/connection.svelte';
  import Dialog from '../../parts/Dialog.svelte';
  import Field from '../../parts/Field.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import { toast } from '../../parts/toast.svelte';
  import { JobSubmission } from '../../change/jobSubmission.svelte';
  import CurrentPassword from './CurrentPassword.svelte';

  let { onclose }: { onclose: () => void } = $props();

  let email = $state('');
  let password = $state('');
  let code = $state('');
  let sent = $state(false);
  const submission = new JobSubmission();

  async function send() {
    sent = !!(await submission.run(() =>
      call('my email', { email, current_password: password || null }),
    ));
  }

  async function confirm() {
    if (!(await submission.run(() => call('auth confirm-email', { token: code.trim() })))) return;
    toast(`Your address is now ${email}.`);
    onclose();
    await reloadSession();
  }
</script>

{#if sent}
  <Dialog
    title="Confirm your new address"
    description="Open the link in the mail to {email} within a day, or enter its code here. Until then your address stays as it is."
    submitLabel="Confirm"
    cancelLabel="Later"
    {onclose}
    onsubmit={confirm}
  >
    <Field label="Code" error={submission.problem?.message}>
      <TextInput required mono bind:value={code} />
    </Field>
  </Dialog>
{:else}
  <Dialog
    title="Change my e-mail address"
    description="A mail goes to the new address, to confirm it."
    submitLabel="Send confirmation"
    {onclose}
    onsubmit={send}
    error={submission.errorBesides('email', 'current_password')}
  >
    <Field label="New address" error={submission.errorFor('email')}>
      <TextInput required inputmode="email" autocomplete="email" bind:value={email} />
    </Field>
    <CurrentPassword bind:value={password} error={submission.errorFor('current_password')} />
  </Dialog>
{/if}
