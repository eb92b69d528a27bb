<!-- @component Deletes one's own account. -->
<script lang="ts">
  import type { Me, Ref } from '../../api/generated';
  import { reloadSession } from '../../app/connection.svelte';
  import { session } from '../../app/session.svelte';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import { searchPeople } from '../../change/choices';
  import Combobox from '../../parts/Combobox.svelte';
  import Field from '../../parts/Field.svelte';
  import { formatList } from '../../parts/format';
  import type { Choice } from '../../parts/types';
  import CurrentPassword from './CurrentPassword.svelte';

  let { me, ownedProjects, onclose }: { me: Me; ownedProjects: Ref[]; onclose: () => void } =
    $props();

  let password = $state('');
  let successor = $state<Choice | null>(null);
  const change = new Change(
    'my delete',
    () => ({ current_password: password || null, successor: successor?.value }),
    { preview: false, undoable: false },
  );

  function ondone() {
    onclose();
    void reloadSession();
  }
</script>

<ChangeDialog
  {change}
  {onclose}
  {ondone}
  danger
  title="Delete the account of {me.label}?"
  submitLabel="Delete my account"
  description="You are signed out and lose your access, keys and open requests{session.isServer
    ? ' in every organisation'
    : ''}. Only an admin can restore the account."
>
  {#if ownedProjects.length > 0}
    <Field
      label="Who takes over {formatList(ownedProjects.map(({ name }) => name))}"
      optional
      hint="The organisation's owner, unless you name someone."
      error={change.errorFor('successor')}
    >
      <Combobox search={searchPeople} placeholder="Search people" bind:value={successor} />
    </Field>
  {/if}
  <CurrentPassword bind:value={password} error={change.errorFor('current_password')} />
</ChangeDialog>
