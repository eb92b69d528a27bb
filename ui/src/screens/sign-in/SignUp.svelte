<!-- @component Self sign-up, which is confirmed by mail. -->
<script lang="ts">
  import { call } from '../../api/backend';
  import { href } from '../../app/router.svelte';
  import { Submission } from '../../app/submission.svelte';
  import Button from '../../parts/Button.svelte';
  import Field from '../../parts/Field.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import AuthLayout from '../welcome/AuthLayout.svelte';
  import AuthForm from './AuthForm.svelte';
  import BackButton from './BackButton.svelte';

  const form = $state({ email: '', name: '' });
  const submission = new Submission('email', 'name');
  let sent = $state(false);

  async function send() {
    sent = await submission.run(() => call('auth sign-up', { ...form }));
  }
</script>

<AuthLayout title={sent ? 'Check your mail' : 'Sign up'}>
  {#if sent}
    <p role="status">A mail is on its way to {form.email}. Follow it within a day to finish.</p>
    <Button href={href('/code')}>I have a code</Button>
  {:else}
    <AuthForm {submission} submitLabel="Sign up" onsubmit={send}>
      <Field
        label="E-mail"
        hint="You choose a password once you have confirmed this address."
        error={submission.errorFor('email')}
      >
        <TextInput bind:value={form.email} required inputmode="email" autocomplete="email" />
      </Field>
      <Field label="Your name" optional error={submission.errorFor('name')}>
        <TextInput bind:value={form.name} autocomplete="name" />
      </Field>
    </AuthForm>
  {/if}
  <BackButton />
</AuthLayout>
