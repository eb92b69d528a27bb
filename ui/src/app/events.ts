// What the app does when the desktop shell or the server tells it something.
import { desktop, isDesktop } from '../api/desktop';
import type { File, MenuItem, ShellEvent } from '../api/generated';
import { queryClient, refreshAll } from '../api/query.svelte';
import { problemOf } from '../api/types';
import { showError } from '../change/perform.svelte';
import { isDialogOpen } from '../parts/keyboard';
import { toast } from '../parts/toast.svelte';
import { dropped } from '../screens/import/dropped.svelte';
import { isShellBusy, reloadSession, signOut } from './connection.svelte';
import { recallOrganisation } from './identity';
import { recallScreen } from './lastScreen';
import { mayOpen } from './navigation';
import { openFile, overlays } from './overlays.svelte';
import { navigate } from './router.svelte';
import { screens } from './screens';
import { session } from './session.svelte';
import { checkQuietly, showUpdates } from './updates.svelte';

const BETWEEN_REFRESHES_MS = 150;
/** How long a slow query may hold up the next refresh. */
const MAX_REFRESH_WAIT_MS = 1000;

const pause = (ms: number) => new Promise((resume) => setTimeout(resume, ms));

let stale = false;
let refreshing = false;

/** Refreshes at once, and then once more for all that arrived meanwhile. */
async function refresh() {
  stale = true;
  if (refreshing) return;
  refreshing = true;
  while (stale) {
    if (!isShellBusy()) {
      // A query's first load is not restarted, and may have been answered before the change.
      stale = queryClient.isFetching({ predicate: ({ state }) => state.data === undefined }) > 0;
      await Promise.race([
        Promise.all([reloadSession(), refreshAll()]),
        pause(MAX_REFRESH_WAIT_MS),
      ]);
    }
    await pause(BETWEEN_REFRESHES_MS);
  }
  refreshing = false;
}

const refuse = (reason: string) => toast(reason, { tone: 'danger' });
const DIALOG_IS_OPEN = 'Finish or close the open dialog first.';

/** Why a file that is dropped now cannot be imported. */
export function dropRefusal(): string | null {
  if (!session.me) return 'Open a directory and sign in to import a file.';
  if (!mayOpen(['import'])) return 'You do not have permission to import people.';
  return isDialogOpen() ? DIALOG_IS_OPEN : null;
}

export function importDropped(file: File) {
  const refusal = dropRefusal();
  if (refusal) return void refuse(refusal);
  dropped.file = file;
  navigate('/import');
}

const signedIn = (action: () => unknown) => () =>
  session.me ? action() : refuse('Open a directory and sign in first.');

const MENU: Record<MenuItem, () => unknown> = {
  about: () => (overlays.dialog = { name: 'about' }),
  new_directory: () => (overlays.dialog = { name: 'new-directory' }),
  open_file: openFile,
  add_server: () => (overlays.dialog = { name: 'add-server' }),
  import: signedIn(() => navigate('/import')),
  backup: signedIn(() => navigate('/settings/backups')),
  settings: signedIn(() => navigate('/settings')),
  search: signedIn(() => (overlays.palette = true)),
  sign_out: signedIn(() => signOut().catch(showError)),
  check_for_updates: showUpdates,
};

export function handleEvent(event: ShellEvent) {
  switch (event.type) {
    case 'changed':
      return void refresh();
    case 'online':
      session.offline = null;
      return void refresh();
    case 'offline':
      session.offline ??= event.problem;
      return;
    case 'state_changed':
      // A browser hears this from a server that answers, but will not let it listen.
      if (!isDesktop) session.offline = null;
      return void reloadSession();
    case 'file_hovering':
      overlays.hovering = event.hovering;
      return;
    case 'file_dropped':
      return importDropped({ file_name: event.file_name, content: event.content });
    case 'failed':
      return showError(event.problem);
    case 'menu':
      // The native menu stays usable over a modal dialog, whose input must not be lost.
      return void (isDialogOpen() ? refuse(DIALOG_IS_OPEN) : MENU[event.item]());
  }
}

export async function start() {
  queryClient.getQueryCache().subscribe((event) => {
    if (event.type !== 'updated' || event.action.type !== 'error') return;
    if (problemOf(event.action.error).code === 'unauthenticated') void reloadSession();
  });
  // The first screen's code loads while the directory does. Should that fail, the screen says so.
  if (isDesktop) screens[recallScreen()]?.().catch(() => undefined);
  else recallOrganisation();
  await Promise.all([isDesktop && desktop.listen(handleEvent).catch(showError), reloadSession()]);
  if (session.shell?.check_for_updates) await checkQuietly();
}
