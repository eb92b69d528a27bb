// Types derived from the generated operations, and the error that every call throws.
import type { Deed, Operations, Outcome, Problem } from './generated';

/** What a change did to one record. The API's field for it is `deed`. */
export type ChangeKind = Deed;

export type OperationName = keyof Operations;
export type Input<N extends OperationName> = Operations[N]['input'];
export type Output<N extends OperationName> = Operations[N]['output'];

type NamesWith<Reply> = {
  [N in OperationName]: Output<N> extends Reply ? N : never;
}[OperationName];

/** Operations that make a history entry, and so can be previewed and undone. */
export type ChangeName = NamesWith<Outcome>;
export type ListName = NamesWith<{ items: unknown[]; total: number }>;
export type Item<N extends ListName> = Output<N>['items'][number];

export interface CallOptions {
  dryRun?: boolean;
  /** A change that is sent again under the same key happens once. */
  idempotencyKey?: string;
  /** Names the call, so that the desktop app can report its progress and cancel it. */
  job?: string;
  signal?: AbortSignal;
}

export class ApiError extends Error {
  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

/** Whatever was thrown, as a problem that can be shown. */
export function problemOf(thrown: unknown): Problem {
  if (thrown instanceof ApiError) return thrown.problem;
  if (
    thrown &&
    typeof thrown === 'object' &&
    'code' in thrown &&
    'message' in thrown &&
    !(thrown instanceof Error)
  ) {
    return thrown as Problem;
  }
  return { code: 'internal', message: thrown instanceof Error ? thrown.message : String(thrown) };
}

/** Unique enough for a key or a job. `crypto.randomUUID` needs a secure context, which plain http is not. */
export function randomId(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join('-');
}
