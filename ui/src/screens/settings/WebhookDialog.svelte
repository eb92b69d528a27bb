<!-- @component Adds or edits a webhook. -->
<script lang="ts">
  import type { SavedWebhook, Topic, Webhook } from '../../api/generated';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import Checkbox from '../../parts/Checkbox.svelte';
  import Field from '../../parts/Field.svelte';
  import { formatList } from '../../parts/format';
  import Switch from '../../parts/Switch.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import { Edit } from '../../change/edit.svelte';
  import EditConflict from './EditConflict.svelte';
  import { ALL_TOPICS, TOPICS } from './topics';

  interface Props {
    /** Null to add one. */
    webhook: Webhook | null;
    onclose: () => void;
    ondone: (saved: SavedWebhook) => void;
  }

  let { webhook, onclose, ondone }: Props = $props();

  const BLANK: Omit<Webhook, 'id'> = {
    url: '',
    description: null,
    topics: ALL_TOPICS,
    paused: false,
    version: 0,
  };

  // svelte-ignore state_referenced_locally
  const edit = new Edit(webhook ?? BLANK, ({ url, description, topics, paused }) => ({
    url,
    description: description ?? '',
    topics,
    paused,
  }));
  // svelte-ignore state_referenced_locally
  const change = new Change(
    webhook ? 'webhook update' : 'webhook create',
    () => edit.changes && (webhook ? { ...edit.changes, id: webhook.id } : edit.form),
    { preview: false },
  );

  function choose(chosen: Topic, wanted: boolean) {
    edit.form.topics = ALL_TOPICS.filter((topic) =>
      topic === chosen ? wanted : edit.form.topics.includes(topic),
    );
  }

  const describe = (form: typeof edit.form) => ({
    Address: form.url,
    Description: form.description,
    Topics: formatList(form.topics.map((topic) => TOPICS[topic].label)),
    Paused: form.paused ? 'Yes' : 'No',
  });
</script>

<ChangeDialog
  {change}
  {onclose}
  {ondone}
  title={webhook ? 'Edit webhook' : 'Add a webhook'}
  submitLabel={webhook ? 'Save' : 'Add webhook'}
>
  <Field label="Address" error={change.errorFor('url')}>
    <TextInput
      required
      inputmode="url"
      placeholder="https://app.example.org/hooks/rolebook"
      bind:value={edit.form.url}
    />
  </Field>
  <Field label="Description" optional error={change.errorFor('description')}>
    <TextInput bind:value={edit.form.description} />
  </Field>
  <div class="stack tight" role="group" aria-label="Topics">
    <h3>Topics</h3>
    {#each ALL_TOPICS as topic (topic)}
      <Checkbox
        {...TOPICS[topic]}
        checked={edit.form.topics.includes(topic)}
        onchange={(wanted) => choose(topic, wanted)}
      />
    {/each}
  </div>
  {#if webhook}<Switch
      label="Paused"
      hint="Changes made while it is paused are never sent."
      bind:checked={edit.form.paused}
    />{/if}
  <EditConflict problem={change.problem} {edit} {describe} />
</ChangeDialog>
