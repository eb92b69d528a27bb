// The state of a plain form while it is sent.
import type { Problem } from '../api/generated';
import { problemOf } from '../api/types';

/** Sending a form that is not a `Change`: whether it is on its way, and its errors by field. */
export class Submission {
  busy = $state(false);
  problem = $state.raw<Problem | null>(null);
  readonly #fields: string[];

  /** `fields` are those whose errors the form shows itself. */
  constructor(...fields: string[]) {
    this.#fields = fields;
  }

  /** False if it fails, or is on its way already. */
  async run(work: () => Promise<unknown>): Promise<boolean> {
    if (this.busy) return false;
    this.busy = true;
    this.problem = null;
    try {
      await work();
      return true;
    } catch (thrown) {
      this.problem = problemOf(thrown);
      return false;
    } finally {
      this.busy = false;
    }
  }

  errorFor(field: string): string | undefined {
    return this.problem?.field === field ? this.problem.message : undefined;
  }

  /** The error that belongs to no field. */
  get error(): string | null {
    return this.problem && !this.#fields.includes(this.problem.field ?? '')
      ? this.problem.message
      : null;
  }
}
