// What keyboard shortcuts need to know before they act.

export const commandKey = /Mac|iPhone|iPad/.test(navigator.userAgent) ? '⌘' : 'Ctrl';

export function isTyping({ target }: KeyboardEvent): boolean {
  const editable = 'input:not([type=checkbox], [type=radio]), textarea, select, [contenteditable]';
  return target instanceof Element && target.matches(editable);
}

export const isDialogOpen = () => document.querySelector('dialog[open]') !== null;
