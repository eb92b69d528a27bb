// Making a change, and offering to undo it.
import { call } from '../api/backend';
import type { Outcome } from '../api/generated';
import { refreshAll } from '../api/query.svelte';
import { problemOf, randomId, type ChangeName, type Input, type Output } from '../api/types';
import { toast } from '../parts/toast.svelte';

/** The revision whose undo is being previewed; `UndoDialog` shows it. */
export const undoing = $state<{ revision: number | null }>({ revision: null });

/** Tells what was done, with Undo where that can work. */
export function announce(outcome: Outcome, { undoable = true, showsWarnings = false } = {}) {
  const { revision } = outcome;
  const undo = { label: 'Undo', run: () => (undoing.revision = revision) };
  toast([outcome.summary, ...(showsWarnings ? [] : outcome.warnings)].join(' '), {
    action: undoable && outcome.undo.allowed && revision !== null ? undo : undefined,
  });
  void refreshAll();
}

export function showError(thrown: unknown) {
  toast(problemOf(thrown).message, { tone: 'danger' });
}

/** A change that needs no dialog. Gives null, after a toast with the reason, if it fails. */
export async function perform<N extends ChangeName>(
  name: N,
  input: Input<N>,
  options: { undoable?: boolean } = {},
): Promise<Output<N> | null> {
  try {
    const outcome = await call(name, input, { idempotencyKey: randomId() });
    announce(outcome, options);
    return outcome;
  } catch (thrown) {
    showError(thrown);
    return null;
  }
}
