// Progress and cancellation for calls that can take a while.
import { desktop, isDesktop } from '../api/desktop';
import type { ProgressReport } from '../api/generated';
import { randomId, type CallOptions } from '../api/types';

const SHOW_AFTER_MS = 600;
const POLL_MS = 150;

/** One call at a time whose progress is shown, and which can be cancelled, once it takes a while. */
export class Job {
  running = $state(false);
  /** Set once the work has gone on long enough to show. */
  progress = $state.raw<ProgressReport | null>(null);
  #abort: AbortController | null = null;

  async run<T>(work: (options: CallOptions) => Promise<T>): Promise<T> {
    this.cancel();
    const abort = (this.#abort = new AbortController());
    const job = randomId();
    const poll = async () => {
      const report = isDesktop ? await desktop.progress(job) : null;
      if (this.#abort !== abort) return;
      this.progress = report ?? { stage: '', done: 0, total: 0 };
      setTimeout(poll, POLL_MS);
    };
    setTimeout(poll, SHOW_AFTER_MS);
    this.running = true;
    try {
      return await work({ job, signal: abort.signal });
    } finally {
      if (this.#abort === abort) {
        this.#abort = null;
        this.running = false;
        this.progress = null;
      }
    }
  }

  cancel = () => this.#abort?.abort();
}
