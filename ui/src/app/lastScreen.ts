// The desktop app opens on the screen that it was closed on. Only the screen's name is kept: no search, and nobody's id.
import { screens } from './screens';
import { readStored, store } from './stored';

const STORAGE_KEY = 'rolebook.screen';

export const rememberScreen = (name: string) => store(STORAGE_KEY, name);

export function recallScreen(): string {
  const name = readStored(STORAGE_KEY) ?? '';
  return Object.hasOwn(screens, name) ? name : 'overview';
}
