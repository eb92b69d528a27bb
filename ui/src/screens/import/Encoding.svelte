<!-- @component Appears only where the file's encoding is in doubt. -->
<script lang="ts">
  import Field from '../../parts/Field.svelte';
  import Select from '../../parts/Select.svelte';
  import type { ImportDraft } from './draft.svelte';

  let { draft }: { draft: ImportDraft } = $props();

  const ENCODINGS = Object.entries({
    '': 'Detect it',
    'utf-8': 'Unicode (UTF-8)',
    'utf-16le': 'Unicode (UTF-16, Windows)',
    'utf-16be': 'Unicode (UTF-16, big-endian)',
    'windows-1252': 'Western European (Windows-1252)',
    macintosh: 'Western European (Mac Roman)',
    'windows-1250': 'Central European (Windows-1250)',
    'iso-8859-2': 'Central European (ISO-8859-2)',
    'windows-1257': 'Baltic (Windows-1257)',
    'windows-1251': 'Cyrillic (Windows-1251)',
    'windows-1253': 'Greek (Windows-1253)',
    'windows-1254': 'Turkish (Windows-1254)',
    'windows-1255': 'Hebrew (Windows-1255)',
    'windows-1256': 'Arabic (Windows-1256)',
    'windows-874': 'Thai (Windows-874)',
    shift_jis: 'Japanese (Shift JIS)',
    'euc-kr': 'Korean (EUC-KR)',
    gb18030: 'Simplified Chinese (GB 18030)',
    big5: 'Traditional Chinese (Big5)',
  }).map(([value, label]) => ({ value, label }));

  const error = $derived(draft.problem?.field === 'encoding' ? draft.problem.message : undefined);
  const notice = $derived(
    draft.plan?.notices.find(({ row, message }) => row === 0 && message.includes('encoding')),
  );
</script>

{#if error || notice || draft.choices.encoding !== undefined}
  <Field label="Encoding" {error} hint={error ? undefined : notice?.message}>
    <div>
      <Select
        compact
        options={ENCODINGS}
        disabled={draft.importing.running}
        value={draft.choices.encoding ?? ''}
        onchange={(encoding) =>
          // Headings and role names may read differently now.
          draft.revise({ encoding: encoding || null, map_column: {}, map_role: {}, answers: [] })}
      />
    </div>
  </Field>
{/if}
