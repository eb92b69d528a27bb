// Whether an update is on offer, and whether its dialog is open.
import { desktop } from '../api/desktop';

export const updates = $state<{ shown: boolean; offered: string | null }>({
  shown: false,
  offered: null,
});

/** Opens the dialog that checks for a newer version and installs it. */
export function showUpdates() {
  updates.shown = true;
  updates.offered = null;
}

/** Nobody is waiting for this check, so only a newer version is worth a word. */
export async function checkQuietly() {
  try {
    updates.offered = (await desktop.checkForUpdate()).version ?? null;
  } catch (thrown) {
    updates.offered = null;
    console.warn('The check for updates failed.', thrown);
  }
}
