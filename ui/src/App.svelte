<!-- @component The root: the welcome screen, signing in or the app, whichever applies. -->
<script lang="ts">
  import { isDesktop } from './api/desktop';
  import { connection } from './app/connection.svelte';
  import { start } from './app/events';
  import Overlays from './app/Overlays.svelte';
  import { route } from './app/router.svelte';
  import { session } from './app/session.svelte';
  import SignedIn from './app/SignedIn.svelte';
  import Loading from './parts/Loading.svelte';
  import Toasts from './parts/Toasts.svelte';
  import Code from './screens/sign-in/Code.svelte';
  import ProviderReturn from './screens/sign-in/ProviderReturn.svelte';
  import SignedOut from './screens/sign-in/SignedOut.svelte';
  import ConnectionProblem from './screens/welcome/ConnectionProblem.svelte';
  import Welcome from './screens/welcome/Welcome.svelte';

  void start();
</script>

{#if !connection.known}
  <Loading label="Opening Rolebook…" />
{:else if connection.problem}
  <ConnectionProblem problem={connection.problem} />
{:else if isDesktop && !session.shell?.current}
  <Welcome />
{:else if route.segments[0] === 'code'}
  {#key session.shell?.current?.location}<Code />{/key}
{:else if route.segments[0] === 'sso' && !isDesktop}
  <ProviderReturn />
{:else if session.me}
  <SignedIn me={session.me} />
{:else}
  {#key connection.key}<SignedOut />{/key}
{/if}
<Overlays />
<Toasts />
