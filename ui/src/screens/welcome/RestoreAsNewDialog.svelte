<!-- @component Restores a backup into a new file. -->
<script lang="ts">
  import { encodeFile } from '../../api/backend';
  import { runShell } from '../../app/connection.svelte';
  import { Submission } from '../../app/submission.svelte';
  import Banner from '../../parts/Banner.svelte';
  import Dialog from '../../parts/Dialog.svelte';
  import Field from '../../parts/Field.svelte';
  import PasswordInput from '../../parts/PasswordInput.svelte';
  import ProgressBar from '../../parts/ProgressBar.svelte';
  import { toast } from '../../parts/toast.svelte';
  import FileInput from '../../parts/FileInput.svelte';

  let { onclose }: { onclose: () => void } = $props();

  let backup = $state.raw<File>();
  let passphrase = $state('');
  const submission = new Submission('content', 'passphrase');

  async function restore() {
    if (!backup) return;
    const { content } = await encodeFile(backup, backup.name);
    const { current } = await runShell({
      command: 'restore_as_new',
      content,
      passphrase: passphrase || null,
    });
    // Nothing was made if they chose no place for the file.
    if (!current) return;
    toast('The backup is restored. Sign in with the password that you had then.');
    onclose();
  }
</script>

<Dialog
  title="Restore a backup"
  description="It becomes a new file. Nothing that you have now is replaced."
  submitLabel="Restore"
  error={submission.error}
  onsubmit={() => submission.run(restore)}
  {onclose}
>
  <Field label="Backup file" error={submission.errorFor('content')}>
    <FileInput bind:file={backup} required />
  </Field>
  <Field
    label="Passphrase"
    optional
    hint="Only if the backup was made with one."
    error={submission.errorFor('passphrase')}
  >
    <PasswordInput bind:value={passphrase} autocomplete="off" />
  </Field>
  <Banner tone="warning">
    The superadmins, passwords, keys, invitations and roles of that day all work in the new file,
    even those that were ended since. To see what would come back, open the present directory and
    restore under Settings.
  </Banner>
  {#if submission.busy}<ProgressBar label="Restoring" />{/if}
</Dialog>
