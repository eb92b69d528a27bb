<!-- @component Takes a code, and shows what it is for. Only a button on that page uses it up. -->
<script lang="ts">
  import { call } from '../../api/backend';
  import { problemOf } from '../../api/types';
  import { href, navigate, route } from '../../app/router.svelte';
  import { Submission } from '../../app/submission.svelte';
  import Banner from '../../parts/Banner.svelte';
  import Button from '../../parts/Button.svelte';
  import Field from '../../parts/Field.svelte';
  import Loading from '../../parts/Loading.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import AuthLayout from '../welcome/AuthLayout.svelte';
  import AcceptInvitation from './AcceptInvitation.svelte';
  import ChoosePassword from './ChoosePassword.svelte';
  import ConfirmEmail from './ConfirmEmail.svelte';
  import AuthForm from './AuthForm.svelte';
  import BackButton from './BackButton.svelte';

  const token = $derived(route.segments[1]);
  const submission = new Submission('token');
  let typed = $state('');
  let tries = $state(0);

  async function enter() {
    const code = typed.trim();
    await call('auth inspect', { token: code });
    navigate(['code', code]);
  }
</script>

{#if token}
  {#key `${token} ${tries}`}
    {#await call('auth inspect', { token })}
      <AuthLayout title="Checking your code"><Loading compact /></AuthLayout>
    {:then code}
      {#if code.purpose === 'email'}
        <ConfirmEmail {token} {code} />
      {:else if code.existing_account}
        <AcceptInvitation {token} {code} />
      {:else}
        <ChoosePassword {token} {code} />
      {/if}
    {:catch thrown}
      {@const problem = problemOf(thrown)}
      <AuthLayout title="This code cannot be used">
        <Banner tone="danger">{problem.message}</Banner>
        {#if problem.field === 'token'}
          <Button href={href('/code')}>Enter another code</Button>
        {:else}
          <Button onclick={() => tries++}>Try again</Button>
        {/if}
        <BackButton />
      </AuthLayout>
    {/await}
  {/key}
{:else}
  <AuthLayout
    title="Enter your code"
    description="From an invitation, a password reset or a confirmation mail."
  >
    <AuthForm {submission} submitLabel="Continue" onsubmit={() => submission.run(enter)}>
      <Field label="Code" hint="Its whole link works too." error={submission.errorFor('token')}>
        <TextInput bind:value={typed} mono required />
      </Field>
    </AuthForm>
    <BackButton />
  </AuthLayout>
{/if}
