<!-- @component The first step: choosing a file or pasting rows. -->
<script lang="ts">
  import FileUp from '@lucide/svelte/icons/file-up';
  import { encodeFile } from '../../api/backend';
  import type { File } from '../../api/generated';
  import { problemOf } from '../../api/types';
  import Button from '../../parts/Button.svelte';
  import Field from '../../parts/Field.svelte';
  import TextArea from '../../parts/TextArea.svelte';

  interface Props {
    /** The named source that the file is for, if that is known already. */
    source?: string;
    pasted: string;
    onfile: (file: File) => void;
  }

  let { source, pasted = $bindable(), onfile }: Props = $props();

  const id = $props.id();
  let error = $state<string>();

  async function take(blob: Blob, name: string) {
    try {
      onfile(await encodeFile(blob, name));
    } catch (thrown) {
      error = problemOf(thrown).message;
    }
  }

  async function choose({ currentTarget: input }: { currentTarget: HTMLInputElement }) {
    const file = input.files?.[0];
    if (file) await take(file, file.name);
    input.value = '';
  }
</script>

<div class="page narrow">
  <div class="zone stack tight">
    <span class="muted"><FileUp size={24} /></span>
    <h2>{source ? `Drop the file of ${source} here` : 'Drop a file here'}</h2>
    <p id="{id}-hint" class="muted">
      CSV, Excel, LDIF or JSON, up to 200 MB. Lists from Entra, Microsoft 365, Google Workspace,
      Okta, Active Directory, Slack and Keycloak work as they are.
    </p>
    <input
      {id}
      type="file"
      class="visually-hidden"
      aria-describedby="{id}-hint"
      onchange={choose}
    />
    <label for={id}>Choose a file</label>
    {#if error}<p class="error" role="alert">{error}</p>{/if}
  </div>
  <div class="stack tight">
    <Field label="Or paste rows from a spreadsheet" hint="Include the row of headings.">
      <TextArea mono rows={4} wrap="off" bind:value={pasted} />
    </Field>
    <div>
      <Button
        unavailable={pasted.trim() ? null : 'Paste some rows first.'}
        onclick={() => take(new Blob([pasted]), 'Pasted rows')}
      >
        Preview these rows
      </Button>
    </div>
  </div>
</div>

<style>
  .zone {
    position: relative;
    align-items: center;
    padding: var(--space-6) var(--space-12);
    border: 1px dashed var(--border-control);
    border-radius: var(--radius-lg);
    background: var(--bg-subtle);
    text-align: center;
  }
  label {
    margin-top: var(--space-2);
    padding: 0 var(--space-3);
    border-radius: var(--radius);
    background: var(--accent);
    color: var(--on-accent);
    font-weight: 500;
    line-height: var(--control-height);
    cursor: pointer;
  }
  label:hover {
    background: var(--accent-hover);
  }
  input:focus-visible + label {
    outline: 2px solid var(--accent-text);
    outline-offset: 1px;
  }
  .error {
    color: var(--danger);
  }
</style>
