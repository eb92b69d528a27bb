<!-- @component Sends a test mail. -->
<script lang="ts">
  import { call } from '../../api/backend';
  import { session } from '../../app/session.svelte';
  import JobProgress from '../../change/JobProgress.svelte';
  import Dialog from '../../parts/Dialog.svelte';
  import Field from '../../parts/Field.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import { toast } from '../../parts/toast.svelte';
  import { JobSubmission } from '../../change/jobSubmission.svelte';

  let { onclose }: { onclose: () => void } = $props();

  let to = $state(session.me?.email ?? '');
  const submission = new JobSubmission();

  async function send() {
    const tested = await submission.run((options) => call('mail test', { to }, options));
    if (!tested) return;
    toast(tested.summary);
    onclose();
  }
</script>

<Dialog
  title="Send a test"
  size="sm"
  submitLabel="Send"
  {onclose}
  onsubmit={send}
  error={submission.errorBesides('to')}
>
  <Field label="To" error={submission.errorFor('to')}>
    <TextInput required inputmode="email" bind:value={to} />
  </Field>
  <JobProgress job={submission.job} label="Sending" />
</Dialog>
