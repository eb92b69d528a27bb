<!-- @component Takes a backup, optionally encrypted, and saves it as a file. -->
<script lang="ts">
  import { call, saveFile } from '../../api/backend';
  import JobProgress from '../../change/JobProgress.svelte';
  import Warnings from '../../change/Warnings.svelte';
  import Dialog from '../../parts/Dialog.svelte';
  import Field from '../../parts/Field.svelte';
  import PasswordInput from '../../parts/PasswordInput.svelte';
  import { toast } from '../../parts/toast.svelte';
  import { JobSubmission } from '../../change/jobSubmission.svelte';

  let { onclose }: { onclose: () => void } = $props();

  let passphrase = $state('');
  let repeated = $state('');
  let submitted = $state(false);
  let warnings = $state.raw<string[]>([]);
  const submission = new JobSubmission();
  const mismatch = $derived(passphrase === repeated ? null : 'The two passphrases differ.');

  async function take() {
    submitted = true;
    if (mismatch) return;
    const saved = await submission.run(async (options) => {
      const taken = await call('backup', { passphrase: passphrase || null }, options);
      return (await saveFile(taken)) ? taken : null;
    });
    if (!saved) return;
    toast(`Saved ${saved.file_name}.`);
    warnings = saved.warnings;
    if (warnings.length === 0) onclose();
  }

  function cancel() {
    submission.job.cancel();
    onclose();
  }
</script>

{#if warnings.length > 0}
  <Dialog title="The backup is saved" cancelLabel="Done" {onclose}>
    <Warnings {warnings} />
  </Dialog>
{:else}
  <Dialog
    title="Take a backup"
    submitLabel="Save backup"
    onclose={cancel}
    onsubmit={take}
    error={submission.errorBesides('passphrase')}
  >
    <p>
      The install key unlocks two-factor, mail, SSO and webhook secrets. It travels only under a
      passphrase. Without one, those must be set up again on another machine.
    </p>
    <Field
      label="Passphrase"
      optional
      hint="Encrypts the backup. Nobody can open it if the passphrase is lost."
      error={submission.errorFor('passphrase')}
    >
      <PasswordInput autocomplete="new-password" bind:value={passphrase} />
    </Field>
    <Field label="Passphrase again" error={submitted ? mismatch : null}>
      <PasswordInput autocomplete="new-password" bind:value={repeated} />
    </Field>
    <JobProgress job={submission.job} label="Backing up" />
  </Dialog>
{/if}
