<!-- @component A new account's invitation, a sign-up or a password reset. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { call } from '../../api/backend';
  import type { CodeInfo } from '../../api/generated';
  import { reloadSession } from '../../app/connection.svelte';
  import { navigate } from '../../app/router.svelte';
  import { session } from '../../app/session.svelte';
  import { Submission } from '../../app/submission.svelte';
  import Banner from '../../parts/Banner.svelte';
  import Checkbox from '../../parts/Checkbox.svelte';
  import Field from '../../parts/Field.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import { toast } from '../../parts/toast.svelte';
  import AuthLayout from '../welcome/AuthLayout.svelte';
  import { attempt } from './attempt.svelte';
  import AuthForm from './AuthForm.svelte';
  import NewPassword from './NewPassword.svelte';
  import { isMine } from './ownership';
  import BackButton from './BackButton.svelte';

  let { token, code }: { token: string; code: CodeInfo } = $props();

  const isReset = $derived(code.purpose === 'reset');
  const submission = new Submission('name', 'password');
  let name = $state(untrack(() => code.name ?? ''));
  let password = $state('');

  function redeem() {
    if (isReset) return call('auth reset', { token, password });
    const operation = code.purpose === 'sign_up' ? 'auth confirm-sign-up' : 'invite redeem';
    return call(operation, { token, password, name: name.trim() || null });
  }

  async function finish() {
    const { login } = await redeem();
    // A reset ends its owner's sign-ins, which may include this one.
    await reloadSession();
    if (!session.me) {
      attempt.login = login;
      attempt.password = password;
      await attempt.withPassword();
    }
    toast(`The password for ${login} is set.`);
    navigate('/overview', {}, { replace: true });
  }
</script>

<AuthLayout
  title={isReset ? 'Choose a new password' : `Join ${code.organisation ?? 'Rolebook'}`}
  description={isReset ? 'This signs the account out everywhere else.' : undefined}
>
  {#if session.me && !isMine(code)}
    <Banner>This code is for someone else. You stay signed in as {session.me.label}.</Banner>
  {/if}
  <AuthForm
    {submission}
    submitLabel={isReset ? 'Set password' : 'Create account'}
    onsubmit={() => submission.run(finish)}
  >
    <Field label="Account">
      <TextInput value={code.login} readonly autocomplete="username" />
    </Field>
    {#if !isReset}
      <Field label="Your name" optional error={submission.errorFor('name')}>
        <TextInput bind:value={name} autocomplete="name" />
      </Field>
    {/if}
    <NewPassword
      bind:value={password}
      personal={[code.login ?? '', name]}
      error={submission.errorFor('password')}
    />
    {#if !session.me}<Checkbox label="Stay signed in" bind:checked={attempt.remember} />{/if}
  </AuthForm>
  <BackButton />
</AuthLayout>
