<!-- @component Sets or changes one's own password. -->
<script lang="ts">
  import type { Me } from '../../api/generated';
  import { reloadSession } from '../../app/connection.svelte';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import NewPassword from '../sign-in/NewPassword.svelte';
  import CurrentPassword from './CurrentPassword.svelte';

  let { me, onclose }: { me: Me; onclose: () => void } = $props();

  let current = $state('');
  let password = $state('');
  const change = new Change(
    'my password',
    () => (password ? { current_password: current || null, password } : null),
    { preview: false, undoable: false },
  );
  const personal = $derived([me.name, me.email, me.username].filter((text) => text !== null));

  function ondone() {
    onclose();
    void reloadSession();
  }
</script>

<ChangeDialog
  {change}
  {onclose}
  {ondone}
  title={me.has_password ? 'Change password' : 'Set a password'}
  description="You stay signed in here. Your other sign-ins end."
>
  <CurrentPassword bind:value={current} error={change.errorFor('current_password')} />
  <NewPassword
    label="New password"
    {personal}
    error={change.errorFor('password')}
    bind:value={password}
  />
</ChangeDialog>
