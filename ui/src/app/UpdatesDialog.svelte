<!-- @component Checks for a newer version, and installs it. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import { desktop } from '../api/desktop';
  import type { UpdateStatus } from '../api/generated';
  import type { CallOptions } from '../api/types';
  import { Job } from '../change/job.svelte';
  import JobProgress from '../change/JobProgress.svelte';
  import Dialog from '../parts/Dialog.svelte';
  import Loading from '../parts/Loading.svelte';
  import { session } from './session.svelte';
  import { Submission } from './submission.svelte';

  let { onclose }: { onclose: () => void } = $props();

  const submission = new Submission();
  const download = new Job();
  let status = $state.raw<UpdateStatus | null>(null);
  let installed = $state(false);

  const check = () => submission.run(async () => (status = await desktop.checkForUpdate()));

  function fetchAndInstall({ job = '', signal }: CallOptions) {
    signal?.addEventListener('abort', () => void desktop.cancel(job));
    return desktop.installUpdate(job);
  }

  async function install() {
    installed = await submission.run(() => download.run(fetchAndInstall));
  }

  const next = $derived.by(() => {
    if (status?.version && !installed)
      return { onsubmit: install, submitLabel: 'Install and restart' };
    return !status && submission.problem ? { onsubmit: check, submitLabel: 'Try again' } : {};
  });

  onMount(() => {
    void check();
    return download.cancel;
  });
</script>

<Dialog title="Updates" {onclose} cancelLabel="Close" error={submission.error} {...next}>
  {#if !status}
    {#if submission.problem}
      <p>The check for updates failed. Rolebook works as before.</p>
    {:else}
      <Loading compact label="Checking for updates…" />
    {/if}
  {:else if !status.configured}
    <p role="status">
      Updates are not configured for this copy of Rolebook, so it contacts nobody. Install a newer
      version in the way that you installed this one.
    </p>
  {:else if !status.version}
    <p role="status">Rolebook is up to date. You have version {session.shell?.version}.</p>
  {:else if installed}
    <Loading compact label="Installed. Restarting…" />
  {:else}
    <p role="status">
      <strong>Rolebook {status.version} is available.</strong>
      You have version {session.shell?.version}.
    </p>
    {#if status.notes}
      <section class="card stack tight" aria-label="Release notes">
        <h3>Release notes</h3>
        <p class="notes">{status.notes}</p>
      </section>
    {/if}
    <JobProgress job={download} label="Installing" />
  {/if}
</Dialog>

<style>
  .notes {
    white-space: pre-wrap;
  }
</style>
