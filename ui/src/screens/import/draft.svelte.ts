// The state of one import, from the chosen file to its outcome.
import { call } from '../../api/backend';
import type { File, Problem, RowQuestion } from '../../api/generated';
import { problemOf, randomId, type Input, type Output } from '../../api/types';
import { Job } from '../../change/job.svelte';
import { announce } from '../../change/perform.svelte';
import { formatCount } from '../../parts/format';
import type { Answer } from '../sources/sources';

export type Plan = Output<'import'>;
interface Choices extends Pick<
  Input<'import'>,
  'map_column' | 'map_role' | 'encoding' | 'whole_list'
> {
  /** Undefined for a one-time import, and empty while the source has no name yet. */
  source?: string;
  /** With their questions, which a plan no longer has once they are answered. */
  answers?: { question: RowQuestion; answer?: Answer }[];
}

/** "2 rows with errors": those that the plan leaves out. */
export function describeSkipped({ skipped, questions }: Plan): string {
  const reasons = [
    ...(skipped > questions.length ? ['errors'] : []),
    ...(questions.length ? [skipped === 1 ? 'an open question' : 'open questions'] : []),
  ];
  return `${formatCount(skipped, 'row')} with ${reasons.join(' or ')}`;
}

/** A file on its way in: how the admin wants it read, and what importing it would do. */
export class ImportDraft {
  choices = $state.raw<Choices>({});
  /** The last plan that worked. It stays after a failure, so that the choice at fault can be changed. */
  plan = $state.raw<Plan | null>(null);
  /** Why there is no plan for the present choices. */
  problem = $state.raw<Problem | null>(null);
  skipErrors = $state(false);
  /** The admin's yes to a plan that is over the limit. It holds for that plan alone. */
  overLimitAgreed = $state(false);
  importProblem = $state.raw<Problem | null>(null);
  imported = $state.raw<Plan | null>(null);
  readonly planning = new Job();
  readonly importing = new Job();
  /** One for each plan, so that trying again after a lost connection cannot import twice. */
  #key = randomId();

  constructor(
    readonly file: File,
    source?: string,
  ) {
    this.choices = { source };
  }

  get #input() {
    const { source, whole_list, answers = [], ...reading } = this.choices;
    const idsOf = (wanted: Answer) =>
      answers.filter(({ answer }) => answer === wanted).map(({ question }) => question.external_id);
    return {
      ...reading,
      ...(source?.trim() && { source: source.trim(), whole_list }),
      same_person: idsOf('same_person'),
      someone_else: idsOf('someone_else'),
      content: this.file.content,
    };
  }

  /** Works the plan out again, with these choices changed. While typing, it waits for a pause. */
  async revise(changed: Choices = {}, pauseMs = 0) {
    if (this.importing.running) return;
    this.choices = { ...this.choices, ...changed };
    const key = (this.#key = randomId());
    this.importProblem = null;
    this.overLimitAgreed = false;
    try {
      const plan = await this.planning.run(async (options) => {
        if (pauseMs) await new Promise((resume) => setTimeout(resume, pauseMs));
        options.signal?.throwIfAborted();
        // Without these two, a plan that needs the admin's yes would be an error.
        const input = { ...this.#input, skip_invalid: true, over_limit: true };
        return call('import', input, { ...options, dryRun: true });
      });
      if (key !== this.#key) return;
      // The admin agreed to skip the rows that they saw, not others.
      if (plan.skipped !== this.plan?.skipped) this.skipErrors = false;
      this.plan = plan;
      this.problem = null;
    } catch (thrown) {
      if (key === this.#key) this.problem = problemOf(thrown);
    }
  }

  /** Another source knows other people, so what was said for this one does not carry over. */
  setSource(source: string | undefined, pauseMs = 0) {
    return this.revise({ source, answers: [] }, pauseMs);
  }

  /** Open and answered ones alike, in the file's order. */
  get questions(): RowQuestion[] {
    const answered = (this.choices.answers ?? []).map(({ question }) => question);
    const open = this.plan?.questions.filter(({ row }) => answered.every((one) => one.row !== row));
    return [...answered, ...(open ?? [])].sort((a, b) => a.row - b.row);
  }

  answerTo({ row }: RowQuestion): Answer | undefined {
    return this.choices.answers?.find(({ question }) => question.row === row)?.answer;
  }

  /** Without an answer, the question is open again. */
  answer(question: RowQuestion, answer?: Answer) {
    const others = this.choices.answers?.filter((given) => given.question.row !== question.row);
    return this.revise({ answers: [...(others ?? []), { question, answer }] });
  }

  /** Whether `plan` is the one for the present choices. */
  get settled() {
    return !this.planning.running && !this.problem;
  }

  /** Why it cannot be imported yet. */
  get unavailable(): string | null {
    if (this.choices.source?.trim() === '') return 'Choose or name the source first.';
    if (this.planning.running) return 'The plan is still being worked out.';
    if (this.problem || !this.plan) return this.problem?.message ?? 'There is no plan yet.';
    if (this.plan.change_count === 0) return 'Nothing would change.';
    if (this.plan.skipped && !this.skipErrors) {
      const verb = this.plan.skipped > this.plan.questions.length ? 'Mend' : 'Answer';
      return `${verb} or skip the ${describeSkipped(this.plan)} first.`;
    }
    return this.plan.over_limit && !this.overLimitAgreed
      ? 'This takes a lot away. Say first that it is meant.'
      : null;
  }

  async import() {
    this.importProblem = null;
    const input = {
      ...this.#input,
      skip_invalid: this.skipErrors,
      over_limit: this.overLimitAgreed,
    };
    try {
      this.imported = await this.importing.run((options) =>
        call('import', input, { ...options, idempotencyKey: this.#key }),
      );
      announce(this.imported);
    } catch (thrown) {
      const problem = problemOf(thrown);
      this.importProblem = problem;
      if (!problem.over_limit) return;
      // Only a new plan can ask for the yes that is now needed.
      await this.revise();
      const message = 'The directory has changed since the preview. Check the plan again.';
      this.importProblem = { ...problem, message };
    }
  }
}
