<!-- @component Turns two-factor sign-in on or off, moves it, and replaces its recovery codes. -->
<script lang="ts">
  import { call } from '../../api/backend';
  import type { Enrolment, Me } from '../../api/generated';
  import { reloadSession } from '../../app/connection.svelte';
  import Badge from '../../parts/Badge.svelte';
  import Button from '../../parts/Button.svelte';
  import Section from '../../parts/Section.svelte';
  import { toast } from '../../parts/toast.svelte';
  import ConfirmIdentity from './ConfirmIdentity.svelte';
  import EnrolDialog from './EnrolDialog.svelte';
  import RecoveryCodesDialog from './RecoveryCodesDialog.svelte';

  let { me }: { me: Me } = $props();

  let asking = $state<'set-up' | 'move' | 'codes' | 'off' | null>(null);
  let enrolment = $state.raw<Enrolment | null>(null);
  let codes = $state.raw<string[] | null>(null);
  const onclose = () => (asking = null);

  type Confirmation = { current_password: string | null };

  async function setUp(input: Confirmation) {
    enrolment = await call('two-factor set-up', input);
  }

  async function replaceCodes(input: Confirmation) {
    codes = (await call('two-factor recovery-codes', input)).recovery_codes;
  }

  async function turnOff(input: Confirmation) {
    await call('two-factor disable', input);
    toast('Two-factor sign-in is off.');
    await reloadSession();
  }

  function enabled(recoveryCodes: string[] | null) {
    enrolment = null;
    codes = recoveryCodes;
    void reloadSession();
  }
</script>

<Section
  title="Two-factor sign-in"
  description="A code from an authenticator app, as well as your password."
>
  {#snippet actions()}
    <Badge tone={me.two_factor ? 'success' : 'neutral'}>{me.two_factor ? 'On' : 'Off'}</Badge>
    {#if !me.two_factor}
      <Button variant="primary" onclick={() => (asking = 'set-up')}>Set up two-factor</Button>
    {/if}
  {/snippet}
  {#if me.two_factor}
    <div class="row wrap">
      <Button onclick={() => (asking = 'move')}>Move to a new phone</Button>
      <Button onclick={() => (asking = 'codes')}>New recovery codes</Button>
      <Button onclick={() => (asking = 'off')}>Turn off</Button>
    </div>
  {/if}
</Section>

{#if asking === 'set-up'}
  <ConfirmIdentity
    title="Set up two-factor sign-in"
    description="Have an authenticator app at hand."
    submitLabel="Continue"
    run={setUp}
    {onclose}
  />
{:else if asking === 'move'}
  <ConfirmIdentity
    title="Move two-factor to a new phone"
    description="Have its authenticator app at hand. The old phone works until you finish."
    submitLabel="Continue"
    run={setUp}
    {onclose}
  />
{:else if asking === 'codes'}
  <ConfirmIdentity
    title="Replace your recovery codes?"
    description="The codes that you have now stop working."
    submitLabel="Replace codes"
    run={replaceCodes}
    {onclose}
  />
{:else if asking === 'off'}
  <ConfirmIdentity
    danger
    title="Turn two-factor sign-in off?"
    description="Your account no longer asks for a code, and your recovery codes stop working."
    submitLabel="Turn off"
    run={turnOff}
    {onclose}
  />
{:else if enrolment}
  <EnrolDialog
    {enrolment}
    moving={me.two_factor}
    ondone={enabled}
    onclose={() => (enrolment = null)}
  />
{:else if codes}
  <RecoveryCodesDialog {codes} onclose={() => (codes = null)} />
{/if}
