export type ThemeChoice = 'light' | 'dark' | 'system';

const STORAGE_KEY = 'rolebook.theme';
const systemIsDark = matchMedia('(prefers-color-scheme: dark)');

function recall(): ThemeChoice {
  try {
    const stored = localStorage.getItem(STORAGE_KEY);
    return stored === 'light' || stored === 'dark' ? stored : 'system';
  } catch {
    return 'system';
  }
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
    try {
      localStorage.setItem(STORAGE_KEY, next);
    } catch {
      // Where storage is blocked, the choice lasts until the page closes.
    }
  },
  start() {
    apply();
    systemIsDark.addEventListener('change', apply);
  },
};
