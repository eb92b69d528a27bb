<!-- @component Edits a person's built-in and custom fields. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { Person, PersonDetail } from '../../../api/generated';
  import { Change } from '../../../change/change.svelte';
  import ChangeDialog from '../../../change/ChangeDialog.svelte';
  import StaleNotice from '../../../change/StaleNotice.svelte';
  import { overwriteWarning, sourceLabel } from '../../access/givers';
  import {
    differingKeys,
    editOf,
    fieldLabel,
    sourceOf,
    valueIn,
    valuesOf,
    type PersonForm,
  } from '../fields';
  import PersonFields from './PersonFields.svelte';

  let { person, onclose }: { person: PersonDetail; onclose: () => void } = $props();

  /** The record that the form is compared with. */
  let base = $state.raw<Person>(untrack(() => person));
  let form = $state<PersonForm>({ values: untrack(() => valuesOf(base)), added: [] });

  const change = new Change('user update', () => {
    const edit = editOf(form, valuesOf(base));
    return edit && { ...edit, who: base.id, version: base.version };
  });

  const theirs = $derived(
    change.problem?.code === 'stale' ? (change.problem.current as Person) : base,
  );
  const theirValues = $derived(valuesOf(theirs));
  const theirChanges = $derived(
    differingKeys(valuesOf(base), theirValues).map((key) => ({
      label: fieldLabel(key),
      theirs: valueIn(theirValues, key),
      yours: valueIn(form.values, key),
    })),
  );

  function hintFor(key: string) {
    const source = sourceOf(person, key);
    if (!source) return undefined;
    // A source keeps its own id in the link, and leaves this copy alone.
    const overwritten =
      key !== 'external_id' && differingKeys(valuesOf(base), form.values).includes(key);
    return overwritten ? overwriteWarning(source) : `From ${sourceLabel(source)}.`;
  }

  /** Keeps what was typed here, and takes the other admin's values for the rest. */
  function continueOn(version: number) {
    const typed = differingKeys(valuesOf(base), form.values).map((key) => [key, form.values[key]]);
    form.values = { ...theirValues, ...Object.fromEntries(typed) };
    base = { ...theirs, version };
  }
</script>

<ChangeDialog {change} {onclose} size="lg" title="Edit {person.label}">
  <PersonFields
    bind:form
    hidden={base.hidden_fields}
    {hintFor}
    errorFor={(...fields) => change.errorFor(...fields)}
  />
  <StaleNotice problem={change.problem} fields={theirChanges} oncontinue={continueOn} />
</ChangeDialog>
