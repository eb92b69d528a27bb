// Sending a form as a job, with progress and cancellation.
import type { Problem } from '../api/generated';
import { problemOf, type CallOptions } from '../api/types';
import { Job } from './job.svelte';

/** A form's call that makes no history entry: its progress, and its problem if it fails. */
export class JobSubmission {
  readonly job = new Job();
  problem = $state.raw<Problem | null>(null);

  /** Gives null if it fails. */
  async run<T>(work: (options: CallOptions) => Promise<T>): Promise<T | null> {
    this.problem = null;
    try {
      return await this.job.run(work);
    } catch (thrown) {
      this.problem = problemOf(thrown);
      return null;
    }
  }

  errorFor(field: string) {
    return this.problem?.field === field ? this.problem.message : undefined;
  }

  /** The error, unless it belongs beside one of these fields. */
  errorBesides(...fields: string[]) {
    return fields.includes(this.problem?.field ?? '') ? undefined : this.problem?.message;
  }
}
