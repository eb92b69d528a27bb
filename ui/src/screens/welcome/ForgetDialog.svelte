<!-- @component Removes a saved connection from this computer. -->
<script lang="ts">
  import type { SavedConnection } from '../../api/generated';
  import { runShell } from '../../app/connection.svelte';
  import { Submission } from '../../app/submission.svelte';
  import Dialog from '../../parts/Dialog.svelte';

  let { saved, onclose }: { saved: SavedConnection; onclose: () => void } = $props();

  const submission = new Submission();

  async function forget() {
    await runShell({ command: 'forget', location: saved.location });
    onclose();
  }
</script>

<Dialog
  danger
  size="sm"
  title="Forget {saved.name}?"
  submitLabel="Forget"
  error={submission.error}
  onsubmit={() => submission.run(forget)}
  {onclose}
>
  <p>
    It leaves the list on this computer, and you are signed out of it here.
    {saved.kind === 'server' ? 'Nothing is deleted on the server:' : 'The file stays where it is:'}
  </p>
  <p class="mono">{saved.location}</p>
</Dialog>
