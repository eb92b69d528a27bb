<!-- @component The ways in, by address. Any other address is kept for after signing in. -->
<script lang="ts">
  import { useQuery } from '../../api/query.svelte';
  import { route } from '../../app/router.svelte';
  import Button from '../../parts/Button.svelte';
  import CopyField from '../../parts/CopyField.svelte';
  import ErrorState from '../../parts/ErrorState.svelte';
  import Loading from '../../parts/Loading.svelte';
  import AuthLayout from '../welcome/AuthLayout.svelte';
  import { attempt } from './attempt.svelte';
  import ForgotPassword from './ForgotPassword.svelte';
  import SignIn from './SignIn.svelte';
  import SignUp from './SignUp.svelte';

  /** Why they are asked to sign in. */
  let { reason }: { reason?: string } = $props();

  const info = useQuery('info', () => ({}));

  // What was typed for one connection must not be offered to the next.
  $effect(() => () => {
    attempt.startOver();
    attempt.login = '';
  });
</script>

{#if !info.data}
  <AuthLayout title="Rolebook">
    {#if info.error}
      <ErrorState compact message={info.error.message} onretry={() => info.refetch()} />
    {:else}
      <Loading compact />
    {/if}
  </AuthLayout>
{:else if !info.data.initialised}
  <AuthLayout
    title="This Rolebook is not set up yet"
    description="Nobody can claim it over the network. Its first owner is made on the machine that holds its database."
  >
    <CopyField
      label="Run this there"
      value="rolebook --db DATABASE init --org NAME --email ADDRESS --password-stdin"
    />
    <Button variant="primary" busy={info.isFetching} onclick={() => info.refetch()}>
      Check again
    </Button>
  </AuthLayout>
{:else if route.segments[0] === 'forgot'}
  <ForgotPassword mail={info.data.mail} />
{:else if route.segments[0] === 'sign-up' && info.data.sign_up}
  <SignUp />
{:else}
  <SignIn info={info.data} {reason} />
{/if}
