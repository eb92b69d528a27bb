<!-- @component Whether the file is imported once or as a named source, and whether it has everyone. -->
<script lang="ts">
  import { problemOf } from '../../api/types';
  import Checkbox from '../../parts/Checkbox.svelte';
  import Field from '../../parts/Field.svelte';
  import { formatCount } from '../../parts/format';
  import RadioCards from '../../parts/RadioCards.svelte';
  import Select from '../../parts/Select.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import type { Source } from '../sources/sources';
  import type { ImportDraft } from './draft.svelte';

  interface Props {
    draft: ImportDraft;
    /** The named files so far. */
    sources: Source[];
    /** Why they could not be listed. */
    failure: unknown;
  }

  let { draft, sources, failure }: Props = $props();

  const TYPING_PAUSE_MS = 400;
  /** No source's name can be this. */
  const NEW = '+';
  const { source, whole_list } = $derived(draft.choices);
  const unavailable = $derived(draft.importing.running ? 'The import is running.' : null);
  const kinds = $derived([
    {
      value: 'once',
      label: 'One-time import',
      description: 'Adds and changes people, as if you had typed it.',
      unavailable,
    },
    {
      value: 'named',
      label: 'Named source',
      description: 'For a list that comes again. It updates and removes what it gave.',
      unavailable,
    },
  ]);
  const options = $derived([
    ...sources.map(({ name, people }) => ({
      value: name,
      label: `${name} (${formatCount(people, 'person', 'people')})`,
    })),
    { value: NEW, label: 'A new source…' },
  ]);
  /** Keeps the field while a typed name passes through an existing one. */
  let typing = $state(false);
  const isNew = $derived(
    typing || sources.length === 0 || (!!source && !sources.some(({ name }) => name === source)),
  );

  function chooseKind(kind: string) {
    const only = sources.length === 1 ? sources[0] : undefined;
    typing = false;
    void draft.setSource(kind === 'named' ? (only?.name ?? '') : undefined);
  }

  function pick(name: string) {
    typing = name === NEW;
    void draft.setSource(typing ? '' : name);
  }

  function type(name: string) {
    typing = true;
    void draft.setSource(name, TYPING_PAUSE_MS);
  }
</script>

<div class="choice stack">
  <RadioCards
    label="Kind of import"
    hideLabel
    options={kinds}
    columns={2}
    value={source === undefined ? 'once' : 'named'}
    onchange={chooseKind}
  />
  {#if source !== undefined}
    <div class="fields">
      {#if sources.length}
        <Field label="Source">
          <Select
            {options}
            placeholder="Choose a source"
            disabled={!!unavailable}
            value={isNew ? NEW : source}
            onchange={pick}
          />
        </Field>
      {/if}
      {#if isNew}
        <Field
          label="Name of the source"
          hint={failure
            ? `Your sources could not be listed. ${problemOf(failure).message}`
            : 'One word, such as hr. It remembers your column and role choices.'}
          error={draft.problem?.field === 'source' ? draft.problem.message : undefined}
        >
          <TextInput disabled={!!unavailable} bind:value={() => source ?? '', type} />
        </Field>
      {/if}
    </div>
    <Checkbox
      label="This is the whole list"
      hint="Whoever this source listed before and the file lacks has left: they become inactive, and lose the groups and roles that it gave."
      {unavailable}
      bind:checked={() => !!whole_list, (checked) => draft.revise({ whole_list: !!checked })}
    />
  {/if}
</div>

<style>
  .choice {
    position: relative;
    gap: var(--space-3);
  }
  .fields {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    align-items: start;
    gap: var(--space-2);
  }
</style>
