<!-- @component Signing in with a password or a provider, step by step. -->
<script lang="ts">
  import type { Info } from '../../api/generated';
  import { connection } from '../../app/connection.svelte';
  import { href } from '../../app/router.svelte';
  import { session } from '../../app/session.svelte';
  import { showError } from '../../change/perform.svelte';
  import Banner from '../../parts/Banner.svelte';
  import Button from '../../parts/Button.svelte';
  import Checkbox from '../../parts/Checkbox.svelte';
  import Field from '../../parts/Field.svelte';
  import Loading from '../../parts/Loading.svelte';
  import PasswordInput from '../../parts/PasswordInput.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import AuthLayout from '../welcome/AuthLayout.svelte';
  import { attempt } from './attempt.svelte';
  import AuthForm from './AuthForm.svelte';
  import SecondFactor from './SecondFactor.svelte';

  let { info, reason }: { info: Info; reason?: string } = $props();

  const { submission } = attempt;
  const current = $derived(session.shell?.current);
  const notice = $derived(current?.notice ?? connection.signOutNotice);
</script>

{#if attempt.step === 'two-factor'}
  <SecondFactor />
{:else if attempt.step === 'browser'}
  <AuthLayout
    title="Continue in your browser"
    description="Sign in there, then come back to this window."
  >
    <Loading compact label="Waiting for the browser…" />
    <Button onclick={() => attempt.stopWaiting().catch(showError)}>Cancel</Button>
  </AuthLayout>
{:else if attempt.step === 'pending'}
  <AuthLayout
    title="Waiting for an admin"
    description="Your account is there, but an admin has to activate it. They can see that you are waiting. Sign in again once they have."
  >
    <Button onclick={() => attempt.startOver()}>Back to sign-in</Button>
  </AuthLayout>
{:else}
  <AuthLayout title="Sign in to {current?.name ?? 'Rolebook'}" description={reason}>
    {#if notice}<Banner>{notice}</Banner>{/if}
    <AuthForm {submission} submitLabel="Sign in" onsubmit={() => attempt.withPassword()}>
      <Field label="E-mail or username" error={submission.errorFor('login')}>
        <TextInput bind:value={attempt.login} required autocomplete="username" />
      </Field>
      <Field label="Password" error={submission.errorFor('password')}>
        <PasswordInput bind:value={attempt.password} required />
      </Field>
      <Checkbox label="Stay signed in" bind:checked={attempt.remember} />
    </AuthForm>
    {#if info.providers.length > 0}
      <div class="stack tight">
        {#each info.providers as { slug, name } (slug)}
          <Button onclick={() => attempt.withProvider(slug)}>
            <span class="truncate">Continue with {name}</span>
          </Button>
        {/each}
      </div>
    {/if}
    <p class="row wrap">
      <a href={href('/forgot')}>Forgot your password?</a>
      <a href={href('/code')}>I have a code</a>
      {#if info.sign_up}<a href={href('/sign-up')}>Sign up</a>{/if}
    </p>
  </AuthLayout>
{/if}

<style>
  p.row {
    justify-content: center;
    column-gap: var(--space-4);
  }
</style>
