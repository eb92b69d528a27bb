<!-- @component One's own two-factor sign-in, password and devices. -->
<script lang="ts">
  import type { Me } from '../../api/generated';
  import Button from '../../parts/Button.svelte';
  import Section from '../../parts/Section.svelte';
  import Devices from './Devices.svelte';
  import PasswordDialog from './PasswordDialog.svelte';
  import TwoFactor from './TwoFactor.svelte';

  let { me }: { me: Me } = $props();
  let changingPassword = $state(false);
</script>

<TwoFactor {me} />
<Section
  title="Password"
  description={me.has_password
    ? 'Changing it ends your other sign-ins.'
    : 'You have no password. Set one to sign in without your provider.'}
>
  {#snippet actions()}
    <Button onclick={() => (changingPassword = true)}>
      {me.has_password ? 'Change password' : 'Set a password'}
    </Button>
  {/snippet}
</Section>
<Devices />

{#if changingPassword}<PasswordDialog {me} onclose={() => (changingPassword = false)} />{/if}
