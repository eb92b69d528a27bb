// The state of one import, from the chosen file to its outcome.
import { call } from '../../api/backend';
import type { File, Problem } from '../../api/generated';
import { problemOf, randomId, type Input, type Output } from '../../api/types';
import { Job } from '../../change/job.svelte';
import { announce } from '../../change/perform.svelte';
import { formatCount } from '../../parts/format';

export type Plan = Output<'import'>;
type Choices = Pick<Input<'import'>, 'map_column' | 'map_role' | 'encoding'>;

/** A file on its way in: how the admin wants it read, and what importing it would do. */
export class ImportDraft {
  choices = $state.raw<Choices>({});
  /** The last plan that worked. It stays after a failure, so that the choice at fault can be changed. */
  plan = $state.raw<Plan | null>(null);
  /** Why there is no plan for the present choices. */
  problem = $state.raw<Problem | null>(null);
  skipErrors = $state(false);
  importProblem = $state.raw<Problem | null>(null);
  imported = $state.raw<Plan | null>(null);
  readonly planning = new Job();
  readonly importing = new Job();
  /** One for each plan, so that trying again after a lost connection cannot import twice. */
  #key = randomId();

  constructor(readonly file: File) {}

  get #input() {
    return { ...this.choices, content: this.file.content };
  }

  /** Works the plan out again, with these choices changed. */
  async revise(changed: Choices = {}) {
    if (this.importing.running) return;
    this.choices = { ...this.choices, ...changed };
    const key = (this.#key = randomId());
    this.importProblem = null;
    try {
      const plan = await this.planning.run((options) =>
        call('import', { ...this.#input, skip_invalid: true }, { ...options, dryRun: true }),
      );
      if (key !== this.#key) return;
      // The admin agreed to skip the rows that they saw, not others.
      if (plan.skipped !== this.plan?.skipped) this.skipErrors = false;
      this.plan = plan;
      this.problem = null;
    } catch (thrown) {
      if (key === this.#key) this.problem = problemOf(thrown);
    }
  }

  /** Whether `plan` is the one for the present choices. */
  get settled() {
    return !this.planning.running && !this.problem;
  }

  /** Why it cannot be imported yet. */
  get unavailable(): string | null {
    if (this.planning.running) return 'The plan is still being worked out.';
    if (this.problem || !this.plan) return this.problem?.message ?? 'There is no plan yet.';
    if (this.plan.change_count === 0) return 'Nothing would change.';
    return this.plan.skipped && !this.skipErrors
      ? `Mend or skip the ${formatCount(this.plan.skipped, 'row')} with errors first.`
      : null;
  }

  async import() {
    this.importProblem = null;
    const input = { ...this.#input, skip_invalid: this.skipErrors };
    try {
      this.imported = await this.importing.run((options) =>
        call('import', input, { ...options, idempotencyKey: this.#key }),
      );
      announce(this.imported);
    } catch (thrown) {
      this.importProblem = problemOf(thrown);
    }
  }
}
