<!-- @component Edits a person's built-in and custom fields. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { Person } from '../../../api/generated';
  import { Change } from '../../../change/change.svelte';
  import ChangeDialog from '../../../change/ChangeDialog.svelte';
  import StaleNotice from '../../../change/StaleNotice.svelte';
  import { differingKeys, editOf, fieldLabel, valueIn, valuesOf, type PersonForm } from '../fields';
  import PersonFields from './PersonFields.svelte';

  let { person, onclose }: { person: Person; onclose: () => void } = $props();

  /** The record that the form is compared with. */
  let base = $state.raw(untrack(() => person));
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
    errorFor={(...fields) => change.errorFor(...fields)}
  />
  <StaleNotice problem={change.problem} fields={theirChanges} oncontinue={continueOn} />
</ChangeDialog>
