<!-- @component Shows new recovery codes, once. -->
<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import { saveFile } from '../../api/backend';
  import { showError } from '../../change/perform.svelte';
  import Button from '../../parts/Button.svelte';
  import CopyField from '../../parts/CopyField.svelte';
  import Dialog from '../../parts/Dialog.svelte';

  let { codes, onclose }: { codes: string[]; onclose: () => void } = $props();

  const text = $derived(codes.join('\n'));
  const save = () =>
    saveFile({ file_name: 'rolebook-recovery-codes.txt', content: btoa(`${text}\n`) }).catch(
      showError,
    );
</script>

<Dialog
  title="Keep your recovery codes"
  description="If you lose your app, each of these signs you in once. They will not be shown again."
  {onclose}
>
  <div class="codes"><CopyField label="Recovery codes" value={text} /></div>
  {#snippet footer()}
    <Button icon={Download} onclick={save}>Save as a file</Button>
    <Button variant="primary" onclick={() => onclose()}>Done</Button>
  {/snippet}
</Dialog>

<style>
  .codes :global(code) {
    columns: 2;
    white-space: pre-line;
  }
</style>
