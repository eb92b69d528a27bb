<!-- @component Asks for a reset code, or says how to get one without mail. -->
<script lang="ts">
  import { call } from '../../api/backend';
  import { href } from '../../app/router.svelte';
  import { session } from '../../app/session.svelte';
  import { Submission } from '../../app/submission.svelte';
  import Button from '../../parts/Button.svelte';
  import CopyField from '../../parts/CopyField.svelte';
  import Field from '../../parts/Field.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import AuthLayout from '../welcome/AuthLayout.svelte';
  import { attempt } from './attempt.svelte';
  import AuthForm from './AuthForm.svelte';
  import BackButton from './BackButton.svelte';

  let { mail }: { mail: boolean } = $props();

  const submission = new Submission('login');
  let sent = $state(false);
  const database = $derived(
    session.isServer ? 'DATABASE' : `"${session.shell?.current?.location}"`,
  );

  async function send() {
    sent = await submission.run(() => call('auth forgot', { login: attempt.login }));
  }
</script>

<AuthLayout title={sent ? 'Check your mail' : 'Reset your password'}>
  {#if mail && !sent}
    <AuthForm {submission} submitLabel="Send a reset code" onsubmit={send}>
      <Field label="E-mail or username" error={submission.errorFor('login')}>
        <TextInput bind:value={attempt.login} required autocomplete="username" />
      </Field>
    </AuthForm>
  {:else}
    {#if sent}
      <p role="status">
        If {attempt.login} has an account with a password, a code is on its way. It works for an hour.
      </p>
    {:else}
      <p>This Rolebook sends no mail. Ask an admin for a reset link or code.</p>
      <CopyField
        label="If you are the only admin"
        value="rolebook --db {database} recover YOUR-E-MAIL --password-stdin"
        hint="Run this on the computer that holds the directory, and type a new password."
      />
    {/if}
    <Button href={href('/code')}>I have a code</Button>
  {/if}
  <BackButton />
</AuthLayout>
