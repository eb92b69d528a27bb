<!-- @component Sets, moves or clears a person's start date. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { Person } from '../../../api/generated';
  import { Change } from '../../../change/change.svelte';
  import ChangeDialog from '../../../change/ChangeDialog.svelte';
  import DateTimeInput from '../../../parts/DateTimeInput.svelte';
  import Field from '../../../parts/Field.svelte';

  let { person, onclose }: { person: Person; onclose: () => void } = $props();

  let at = $state(untrack(() => person.starts_at));
  const change = new Change('user set-start', () =>
    at === person.starts_at ? null : { who: person.id, at },
  );
</script>

<ChangeDialog
  {change}
  {onclose}
  title="When does {person.label} start?"
  description="Until then they are pending, and their roles allow nothing."
  submitLabel={person.starts_at && !at ? 'Start now' : 'Save'}
>
  <Field
    label="Starts on"
    hint={person.starts_at ? 'Clear the date, and they start now.' : undefined}
    error={change.errorFor('at')}
  >
    <DateTimeInput edge="start" bind:value={at} />
  </Field>
</ChangeDialog>
