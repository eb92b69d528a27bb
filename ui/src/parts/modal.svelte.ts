// Opening modal dialogs, and returning the focus when they close.
import { tick, untrack } from 'svelte';

let openDialogs = $state.raw<HTMLDialogElement[]>([]);

export const topDialog = () => openDialogs.at(-1);

/** Remembers the focus, and returns the function that puts it back if it has been lost. */
export function rememberFocus(): () => Promise<void> {
  const opener = document.activeElement;
  return async () => {
    await tick();
    if (document.activeElement !== document.body) return;
    const stillThere = opener instanceof HTMLElement && opener.isConnected;
    (stillThere ? opener : document.querySelector('main'))?.focus();
  };
}

/** Shows a `<dialog>` as a modal for as long as it is mounted. */
export function modal(dialog: HTMLDialogElement) {
  const restoreFocus = rememberFocus();
  dialog.showModal();
  untrack(() => (openDialogs = [...openDialogs, dialog]));
  return () => {
    void restoreFocus().then(() => (openDialogs = openDialogs.filter((open) => open.isConnected)));
  };
}
