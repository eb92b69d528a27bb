<!-- @component Sets another person's password. -->
<script lang="ts">
  import type { Person } from '../../../api/generated';
  import { Change } from '../../../change/change.svelte';
  import ChangeDialog from '../../../change/ChangeDialog.svelte';
  import NewPassword from '../../sign-in/NewPassword.svelte';
  import { personalWords } from '../fields';

  let { person, onclose }: { person: Person; onclose: () => void } = $props();

  let password = $state('');
  const change = new Change(
    'user set-password',
    () => (password ? { who: person.id, password } : null),
    { preview: false, undoable: false },
  );
</script>

<ChangeDialog
  {change}
  {onclose}
  title="Set a password for {person.label}"
  description="It replaces any that they have, and signs them out everywhere. You pass it on yourself."
  submitLabel="Set password"
>
  <NewPassword
    bind:value={password}
    personal={personalWords(person)}
    error={change.errorFor('password')}
  />
</ChangeDialog>
