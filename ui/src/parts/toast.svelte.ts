// The toasts on screen. `Toasts` draws them.

export interface Toast {
  id: number;
  message: string;
  tone: 'success' | 'danger';
  action?: { label: string; run: () => unknown };
}

const MAX_SHOWN = 3;

let shown = $state.raw<Toast[]>([]);
let lastId = 0;

export const shownToasts = () => shown;

export function toast(
  message: string,
  options: Partial<Pick<Toast, 'tone' | 'action'>> = {},
): number {
  const id = ++lastId;
  shown = [
    ...shown,
    { id, message, tone: options.tone ?? 'success', action: options.action },
  ].slice(-MAX_SHOWN);
  return id;
}

export function dismissToast(id: number) {
  shown = shown.filter((other) => other.id !== id);
}
