<!-- @component The screen that the address names, or why it cannot be shown. -->
<script lang="ts">
  import CirclePause from '@lucide/svelte/icons/circle-pause';
  import Compass from '@lucide/svelte/icons/compass';
  import Lock from '@lucide/svelte/icons/lock';
  import { isDesktop } from '../api/desktop';
  import type { Me } from '../api/generated';
  import { problemOf } from '../api/types';
  import Button from '../parts/Button.svelte';
  import EmptyState from '../parts/EmptyState.svelte';
  import ErrorState from '../parts/ErrorState.svelte';
  import PageHeader from '../parts/PageHeader.svelte';
  import { recallScreen, rememberScreen } from './lastScreen';
  import { isLockedOut, mayOpen } from './navigation';
  import { href, navigate, route } from './router.svelte';
  import { screens } from './screens';

  let { me }: { me: Me } = $props();

  /** Addresses that mean nothing once someone is signed in. */
  const REDIRECTED_HOME = ['', 'forgot', 'sign-up'];

  const name = $derived(route.segments[0] ?? '');
  const load = $derived(Object.hasOwn(screens, name) ? screens[name] : undefined);
  const redirect = $derived.by(() => {
    if (me.owes_two_factor && name !== 'account') return '/account/security';
    if (!REDIRECTED_HOME.includes(name)) return null;
    const last = isDesktop && name === '' ? recallScreen() : 'overview';
    return mayOpen([last]) ? `/${last}` : '/overview';
  });

  $effect(() => {
    if (redirect) navigate(redirect, {}, { replace: true });
    else if (isDesktop) rememberScreen(name);
  });
</script>

{#snippet home()}<Button href={href('/overview')}>Go to Overview</Button>{/snippet}

{#if redirect}
  <!-- On its way there. -->
{:else if !load}
  <PageHeader title="Page not found" />
  <EmptyState
    icon={Compass}
    title="There is no page at this address"
    description="The link may be mistyped or out of date."
    children={home}
  />
{:else if mayOpen(route.segments)}
  {#key name}
    {#await load() then screen}
      <svelte:boundary onerror={(error) => reportError(error)}>
        <screen.default />
        {#snippet failed(fault, reset)}
          <PageHeader title="Something went wrong" />
          <ErrorState
            title="This screen ran into a fault"
            message={problemOf(fault).message}
            onretry={reset}
          />
        {/snippet}
      </svelte:boundary>
    {:catch}
      <PageHeader title="Something went wrong" />
      <ErrorState
        message="The server cannot be reached, or has a newer version of this page."
        onretry={() => location.reload()}
      />
    {/await}
  {/key}
{:else if isLockedOut()}
  <PageHeader title={me.organisation ? 'Suspended' : 'No organisation'} />
  <EmptyState
    icon={CirclePause}
    title={me.organisation ? `${me.organisation.name} is suspended` : 'You are in no organisation'}
    description="Only your own account is open. A superadmin of this server can help."
  >
    <Button href={href('/account')}>My account</Button>
  </EmptyState>
{:else}
  <PageHeader title="No permission" />
  <EmptyState
    icon={Lock}
    title="Your roles do not open this screen"
    description="If you need it for your work, ask an admin or request access."
  >
    <Button variant="primary" href={href('/requests?new=1')}>Request access</Button>
    {@render home()}
  </EmptyState>
{/if}
