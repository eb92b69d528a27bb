<!-- @component Connects the desktop app to a server. -->
<script lang="ts">
  import { runShell } from '../../app/connection.svelte';
  import { session } from '../../app/session.svelte';
  import { Submission } from '../../app/submission.svelte';
  import Dialog from '../../parts/Dialog.svelte';
  import Field from '../../parts/Field.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import FileInput from '../../parts/FileInput.svelte';

  let { onclose }: { onclose: () => void } = $props();

  /** Far more than any bundle of certificates; a file chosen by mistake is not read whole. */
  const MAX_BYTES = 1_000_000;

  const open = session.shell?.current;
  let url = $state(open?.kind === 'server' && open.problem ? open.location : '');
  let certificate = $state.raw<File>();
  const submission = new Submission('url', 'ca_certificate');

  async function connect() {
    const ca_certificate = (await certificate?.slice(0, MAX_BYTES).text()) ?? null;
    await runShell({ command: 'add_server', url: url.trim(), ca_certificate });
    onclose();
  }
</script>

<Dialog
  title="Connect to a server"
  description="You sign in next."
  submitLabel="Connect"
  error={submission.error}
  onsubmit={() => submission.run(connect)}
  {onclose}
>
  <Field label="Server address" error={submission.errorFor('url')}>
    <TextInput
      bind:value={url}
      required
      inputmode="url"
      placeholder="https://rolebook.example.org"
    />
  </Field>
  <Field
    label="CA certificate"
    optional
    hint="Only if the server’s certificate comes from your organisation’s own authority. A PEM file."
    error={submission.errorFor('ca_certificate')}
  >
    <FileInput bind:file={certificate} />
  </Field>
</Dialog>
