<!-- @component Edits a bot's description. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { Bot } from '../../api/generated';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import StaleNotice from '../../change/StaleNotice.svelte';
  import Field from '../../parts/Field.svelte';
  import TextArea from '../../parts/TextArea.svelte';
  import { Edit } from '../../change/edit.svelte';

  let { bot, onclose }: { bot: Bot; onclose: () => void } = $props();

  const edit = new Edit(
    untrack(() => bot),
    ({ description }) => ({ description: description ?? '' }),
  );
  const change = new Change('bot update', () => edit.changes && { ...edit.changes, bot: bot.id });
  const theirs = $derived(change.problem?.current as Bot | undefined);
</script>

<ChangeDialog {change} {onclose} title="Edit {bot.name}">
  <Field label="Description" optional error={change.errorFor('description')}>
    <TextArea bind:value={edit.form.description} />
  </Field>
  {#if theirs}
    <StaleNotice
      problem={change.problem}
      fields={[{ label: 'Description', theirs: theirs.description, yours: edit.form.description }]}
      oncontinue={(version) => edit.continueFrom(theirs, version)}
    />
  {/if}
</ChangeDialog>
