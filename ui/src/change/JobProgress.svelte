<!-- @component A job's progress bar with Cancel, once it has taken a while. -->
<script lang="ts">
  import ProgressBar from '../parts/ProgressBar.svelte';
  import type { Job } from './job.svelte';

  let { job, label = 'Working' }: { job: Job; label?: string } = $props();
</script>

{#if job.progress}
  {@const { stage, done, total } = job.progress}
  <ProgressBar
    label={stage || label}
    value={total ? done : undefined}
    max={total || 1}
    oncancel={job.cancel}
  />
{/if}
