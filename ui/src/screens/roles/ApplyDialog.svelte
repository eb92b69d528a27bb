<!-- @component Reads a TOML file, shows its plan and applies it. -->
<script lang="ts">
  import FileIcon from '@lucide/svelte/icons/file-code';
  import { encodeFile } from '../../api/backend';
  import type { File as ApiFile } from '../../api/generated';
  import { problemOf } from '../../api/types';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import Banner from '../../parts/Banner.svelte';
  import Button from '../../parts/Button.svelte';
  import Checkbox from '../../parts/Checkbox.svelte';
  import Loading from '../../parts/Loading.svelte';
  import ApplyPlan from './ApplyPlan.svelte';

  let { onclose }: { onclose: () => void } = $props();

  let picker: HTMLInputElement;
  let file = $state.raw<ApiFile | null>(null);
  let unreadable = $state<string | null>(null);
  let prune = $state(false);

  const change = new Change('apply', () => file && { ...file, prune });
  const fault = $derived(change.errorFor('content') ?? unreadable);
  const faultyLine = $derived.by(() => {
    const line = change.problem?.line;
    if (!file || typeof line !== 'number') return null;
    const bytes = Uint8Array.from(atob(file.content), (byte) => byte.charCodeAt(0));
    return `${line} │ ${new TextDecoder().decode(bytes).split('\n')[line - 1]?.slice(0, 300) ?? ''}`;
  });

  async function read() {
    const chosen = picker.files?.[0];
    if (!chosen) return;
    try {
      file = await encodeFile(chosen, chosen.name);
      unreadable = null;
    } catch (thrown) {
      file = null;
      unreadable = problemOf(thrown).message;
    }
    // Lets the same file be chosen again once it is mended.
    picker.value = '';
  }
</script>

<ChangeDialog {change} {onclose} size="lg" danger={prune} title="Apply a file" submitLabel="Apply">
  <div class="row">
    <Button icon={FileIcon} onclick={() => picker.click()}>Choose a TOML file</Button>
    <span class="truncate muted">{file?.file_name ?? 'No file chosen'}</span>
  </div>
  <Checkbox
    label="Also remove what the file leaves out"
    hint="Only in the sections that the file has. Grants from SSO and SCIM stay."
    bind:checked={prune}
  />
  <input hidden type="file" accept=".toml" bind:this={picker} onchange={read} />
  {#if fault}<Banner tone="danger">{fault}</Banner>{/if}
  {#if faultyLine}<p class="mono">{faultyLine}</p>{/if}
  {#if change.previewing}
    <Loading compact label="Working out the plan" />
  {:else if change.preview}
    <ApplyPlan plan={change.preview} />
  {/if}
</ChangeDialog>
