// Small preferences in the browser's storage. Where that is blocked, they last until the page closes.

export function readStored(key: string): string | null {
  try {
    return localStorage.getItem(key);
  } catch {
    // Blocked storage holds nothing.
    return null;
  }
}

export function store(key: string, value: string) {
  try {
    localStorage.setItem(key, value);
  } catch {
    // The caller holds the value for as long as the page does.
  }
}
