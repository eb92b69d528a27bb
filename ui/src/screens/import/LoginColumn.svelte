<!-- @component Asks which column names people, when no heading or content gives it away. -->
<script lang="ts">
  import Button from '../../parts/Button.svelte';
  import Field from '../../parts/Field.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import type { ImportDraft } from './draft.svelte';

  let { draft }: { draft: ImportDraft } = $props();
  let heading = $state('');

  function submit(event: SubmitEvent) {
    event.preventDefault();
    void draft.revise({ map_column: { [heading.trim()]: 'login' } });
  }
</script>

<!-- The heading is typed, not picked: in a file without a header row, the first cells may be passwords. -->
<form class="stack" onsubmit={submit}>
  <Field
    label="Heading of the column with usernames or e-mail addresses"
    hint="Rolebook recognised none. Type it as the file has it."
    error={draft.choices.map_column && !draft.planning.running
      ? 'The file has no such heading.'
      : undefined}
  >
    <TextInput required bind:value={heading} />
  </Field>
  <div><Button type="submit" variant="primary">Use this column</Button></div>
</form>

<style>
  form {
    max-width: 420px;
  }
</style>
