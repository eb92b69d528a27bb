<!-- @component The versions, the licence and the way to the logs. -->
<script lang="ts">
  import { desktop, isDesktop } from '../api/desktop';
  import { useQuery } from '../api/query.svelte';
  import { showError } from '../change/perform.svelte';
  import Button from '../parts/Button.svelte';
  import DescriptionList from '../parts/DescriptionList.svelte';
  import Dialog from '../parts/Dialog.svelte';
  import Logo from '../parts/Logo.svelte';
  import { session } from './session.svelte';
  import { showUpdates } from './updates.svelte';

  let { onclose }: { onclose: () => void } = $props();

  const server = useQuery('info', () => (session.isServer ? {} : null));
  const items = $derived(
    [
      { label: 'Version', value: session.shell?.version },
      { label: 'Server version', value: server.data?.version },
      { label: 'Licence', value: 'MIT' },
      { label: 'Log folder', value: session.shell?.log_folder },
    ].filter(({ value }) => value),
  );

  function checkForUpdates() {
    onclose();
    showUpdates();
  }
</script>

<Dialog title="About Rolebook" {onclose}>
  <p class="row"><Logo size={32} />Who may do what, where, and why.</p>
  <DescriptionList {items} />
  {#if isDesktop}
    <div class="row">
      <Button onclick={() => desktop.openLogs().catch(showError)}>Open logs</Button>
      <Button onclick={checkForUpdates}>Check for updates</Button>
    </div>
  {/if}
</Dialog>
