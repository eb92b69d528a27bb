<!-- @component Replaces all automatic backups by one of the present state. -->
<script lang="ts">
  import { call } from '../../api/backend';
  import { refreshAll } from '../../api/query.svelte';
  import JobProgress from '../../change/JobProgress.svelte';
  import Dialog from '../../parts/Dialog.svelte';
  import { formatCount } from '../../parts/format';
  import { toast } from '../../parts/toast.svelte';
  import { JobSubmission } from '../../change/jobSubmission.svelte';

  let { count, onclose }: { count: number; onclose: () => void } = $props();

  const submission = new JobSubmission();

  async function replace() {
    const replaced = await submission.run((options) => call('backups replace', {}, options));
    if (!replaced) return;
    toast(replaced.summary);
    void refreshAll();
    onclose();
  }
</script>

<Dialog
  danger
  title="Replace {formatCount(count, 'automatic backup')}?"
  submitLabel="Replace backups"
  error={submission.problem?.message}
  onsubmit={replace}
  {onclose}
>
  <p>
    One backup of the present state is made, and all earlier ones are deleted, with any erased data
    that they hold. You can then go back to an earlier day only with a backup that you saved
    yourself. This cannot be undone.
  </p>
  <JobProgress job={submission.job} label="Replacing" />
</Dialog>
