<!-- @component Saves every page of what a screen shows as a file. -->
<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import { call, saveFile } from '../../api/backend';
  import { Job } from '../../change/job.svelte';
  import JobProgress from '../../change/JobProgress.svelte';
  import { showError } from '../../change/perform.svelte';
  import Dialog from '../../parts/Dialog.svelte';
  import Menu from '../../parts/Menu.svelte';
  import { toast } from '../../parts/toast.svelte';

  interface Props {
    table: 'people' | 'access' | 'history';
    /** The export's other input. */
    filter: object;
  }

  let { table, filter }: Props = $props();

  const FORMATS = [
    { format: 'csv', label: 'CSV' },
    { format: 'xlsx', label: 'Excel workbook' },
    { format: 'json', label: 'JSON' },
  ] as const;
  const job = new Job();

  async function exportAs(format: (typeof FORMATS)[number]['format']) {
    const input = { ...$state.snapshot(filter), format };
    let signal: AbortSignal | undefined;
    try {
      const file = await job.run((options) => {
        signal = options.signal;
        return table === 'history'
          ? call('history export', input, options)
          : call('export', { ...input, table }, options);
      });
      if (await saveFile(file)) toast(`Exported ${file.file_name}.`);
    } catch (thrown) {
      if (!signal?.aborted) showError(thrown);
    }
  }
</script>

<Menu
  label="Export"
  showLabel
  icon={Download}
  variant="secondary"
  items={FORMATS.map(({ format, label }) => ({ label, onselect: () => exportAs(format) }))}
/>

{#if job.progress}
  <Dialog title="Export" size="sm" onclose={job.cancel}>
    <JobProgress {job} label="Writing the file" />
  </Dialog>
{/if}
