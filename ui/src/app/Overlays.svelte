<!-- @component Draws the dialogs that can open over any page, signed in or not. -->
<script lang="ts">
  import Dialog from '../parts/Dialog.svelte';
  import { modal } from '../parts/modal.svelte';
  import ProgressBar from '../parts/ProgressBar.svelte';
  import AddServerDialog from '../screens/welcome/AddServerDialog.svelte';
  import ForgetDialog from '../screens/welcome/ForgetDialog.svelte';
  import NewDirectoryDialog from '../screens/welcome/NewDirectoryDialog.svelte';
  import RestoreAsNewDialog from '../screens/welcome/RestoreAsNewDialog.svelte';
  import AboutDialog from './AboutDialog.svelte';
  import DropTarget from './DropTarget.svelte';
  import InvitationDialog from './InvitationDialog.svelte';
  import JoinedDialog from './JoinedDialog.svelte';
  import { openDemo, overlays } from './overlays.svelte';
  import { updates } from './updates.svelte';
  import UpdatesDialog from './UpdatesDialog.svelte';

  const dialog = $derived(overlays.dialog);
  const onclose = () => (overlays.dialog = null);

  function resetDemo() {
    onclose();
    void openDemo({ reset: true });
  }
</script>

{#if dialog?.name === 'about'}
  <AboutDialog {onclose} />
{:else if dialog?.name === 'new-directory'}
  <NewDirectoryDialog {onclose} />
{:else if dialog?.name === 'add-server'}
  <AddServerDialog {onclose} />
{:else if dialog?.name === 'restore'}
  <RestoreAsNewDialog {onclose} />
{:else if dialog?.name === 'forget'}
  <ForgetDialog saved={dialog.saved} {onclose} />
{:else if dialog?.name === 'invitation'}
  <InvitationDialog invitation={dialog.invitation} {onclose} />
{:else if dialog?.name === 'joined'}
  <JoinedDialog accepted={dialog.accepted} {onclose} />
{:else if dialog?.name === 'reset-demo'}
  <Dialog
    danger
    size="sm"
    title="Reset the demo?"
    submitLabel="Reset the demo"
    onsubmit={resetDemo}
    {onclose}
  >
    <p>Everything that you changed in the demo is lost. Your own directories are not touched.</p>
  </Dialog>
{:else if dialog?.name === 'failure'}
  <Dialog size="sm" title={dialog.title} {onclose}><p role="alert">{dialog.message}</p></Dialog>
{/if}
{#if updates.shown}<UpdatesDialog onclose={() => (updates.shown = false)} />{/if}
{#if overlays.work}
  <dialog
    class="popup"
    aria-label={overlays.work}
    oncancel={(event) => event.preventDefault()}
    {@attach modal}
  >
    <ProgressBar label={overlays.work} />
  </dialog>
{/if}
<DropTarget />

<style>
  dialog {
    width: 360px;
    padding: var(--space-5);
  }
  dialog::backdrop {
    background: var(--backdrop);
  }
</style>
