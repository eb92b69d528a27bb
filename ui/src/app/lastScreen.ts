// The desktop app opens on the screen that it was closed on. Only the screen's name is kept: no search, and nobody's id.
import { screens } from './screens';

const STORAGE_KEY = 'rolebook.screen';

export function rememberScreen(name: string) {
  try {
    localStorage.setItem(STORAGE_KEY, name);
  } catch {
    // Where storage is blocked, the app opens on the Overview.
  }
}

export function recallScreen(): string {
  try {
    const name = localStorage.getItem(STORAGE_KEY) ?? '';
    return Object.hasOwn(screens, name) ? name : 'overview';
  } catch {
    return 'overview';
  }
}
