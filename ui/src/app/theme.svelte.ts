// The chosen theme: remembered, and applied to the document.
import { readStored, store } from './stored';

export type ThemeChoice = 'light' | 'dark' | 'system';

const STORAGE_KEY = 'rolebook.theme';
const systemIsDark = matchMedia('(prefers-color-scheme: dark)');

function recall(): ThemeChoice {
  const stored = readStored(STORAGE_KEY);
  return stored === 'light' || stored === 'dark' ? stored : 'system';
}

let choice = $state(recall());

function apply() {
  const system = systemIsDark.matches ? 'dark' : 'light';
  document.documentElement.dataset.theme = choice === 'system' ? system : choice;
}

export const theme = {
  get choice() {
    return choice;
  },
  set choice(next: ThemeChoice) {
    choice = next;
    apply();
    store(STORAGE_KEY, next);
  },
  start() {
    apply();
    systemIsDark.addEventListener('change', apply);
  },
};
