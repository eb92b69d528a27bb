<!-- @component A dialog whose only question is the current password. -->
<script lang="ts">
  import Dialog from '../../parts/Dialog.svelte';
  import { JobSubmission } from '../../change/jobSubmission.svelte';
  import CurrentPassword from './CurrentPassword.svelte';

  interface Props {
    title: string;
    description: string;
    submitLabel: string;
    danger?: boolean;
    run: (input: { current_password: string | null }) => Promise<void>;
    onclose: () => void;
  }

  let { run, onclose, ...dialog }: Props = $props();

  let password = $state('');
  const submission = new JobSubmission();

  async function submit() {
    await submission.run(() => run({ current_password: password || null }));
    if (!submission.problem) onclose();
  }
</script>

<Dialog
  {...dialog}
  size="sm"
  {onclose}
  onsubmit={submit}
  error={submission.errorBesides('current_password')}
>
  <CurrentPassword bind:value={password} error={submission.errorFor('current_password')} />
</Dialog>
