<!-- @component Checks a backup, reports what restoring it would do, and only then restores it. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import { call, encodeFile } from '../../api/backend';
  import type { KeptBackup, Restored } from '../../api/generated';
  import { reloadSession } from '../../app/connection.svelte';
  import { session } from '../../app/session.svelte';
  import JobProgress from '../../change/JobProgress.svelte';
  import Checkbox from '../../parts/Checkbox.svelte';
  import Dialog from '../../parts/Dialog.svelte';
  import Field from '../../parts/Field.svelte';
  import { formatDateTime } from '../../parts/format';
  import PasswordInput from '../../parts/PasswordInput.svelte';
  import { toast } from '../../parts/toast.svelte';
  import { JobSubmission } from '../../change/jobSubmission.svelte';
  import RestoreReport from './RestoreReport.svelte';

  let { source, onclose }: { source: File | KeptBackup; onclose: () => void } = $props();

  let passphrase = $state('');
  let encrypted = $state(false);
  let report = $state.raw<Restored | null>(null);
  let understood = $state(false);
  const submission = new JobSubmission();

  function send(dryRun: boolean) {
    return submission.run(async (options) => {
      const backup =
        source instanceof File
          ? { content: (await encodeFile(source, source.name)).content }
          : { automatic: source.name };
      return call('restore', { ...backup, passphrase: passphrase || null }, { ...options, dryRun });
    });
  }

  async function check() {
    report = await send(true);
    if (encrypted || !submission.errorFor('passphrase')) return;
    // Learning that it needs a passphrase is no mistake of the user's.
    encrypted = true;
    submission.problem = null;
  }

  async function restore() {
    const restored = await send(false);
    if (!restored) return;
    toast(restored.summary);
    onclose();
    await reloadSession();
  }

  function cancel() {
    submission.job.cancel();
    onclose();
  }

  onMount(check);
</script>

{#if report}
  <Dialog
    danger
    size="lg"
    title="Restore the backup of {formatDateTime(report.made_at)}?"
    description={report.summary}
    submitLabel="Restore"
    unavailable={understood ? null : 'Tick the box to confirm.'}
    error={submission.problem?.message}
    onclose={cancel}
    onsubmit={restore}
  >
    <RestoreReport {report} />
    <Checkbox
      label="Replace everything{session.isServer
        ? ', in every organisation,'
        : ''} with this backup"
      hint="All later changes are lost and everyone is signed out, you too. The present state is kept as an automatic backup."
      bind:checked={understood}
    />
    <JobProgress job={submission.job} label="Restoring" />
  </Dialog>
{:else}
  {#key encrypted}
    <Dialog
      title="Check the backup"
      description={source.name}
      submitLabel="Check"
      busy={submission.job.running}
      error={submission.errorBesides('passphrase')}
      onclose={cancel}
      onsubmit={check}
    >
      {#if encrypted}
        <Field
          label="Passphrase"
          hint="This backup is encrypted."
          error={submission.errorFor('passphrase')}
        >
          <PasswordInput required autocomplete="off" bind:value={passphrase} />
        </Field>
      {/if}
      <p class="muted">Checking changes nothing.</p>
      <JobProgress job={submission.job} label="Checking" />
    </Dialog>
  {/key}
{/if}
