// The state behind every form that changes the directory.
import { untrack } from 'svelte';
import { call } from '../api/backend';
import type { Problem } from '../api/generated';
import { problemOf, randomId, type ChangeName, type Input, type Output } from '../api/types';
import { Job } from './job.svelte';
import { announce } from './perform.svelte';

const PREVIEW_AFTER_MS = 200;

interface Options {
  /** Dry-runs the input whenever it changes. Leave it off for forms with a password. */
  preview?: boolean;
  /** False where the toast should offer no Undo, even one that would work. */
  undoable?: boolean;
  /** The form shows the outcome's warnings itself, so the toast leaves them out. */
  showsWarnings?: boolean;
  /** It does something even when no present record changes. */
  altersHistory?: boolean;
}

/** A form's change: its preview, its errors by field, and saving it. Create it while a component initialises. */
export class Change<N extends ChangeName> {
  /** What saving would do. */
  preview = $state.raw<Output<N> | null>(null);
  previewing = $state(false);
  problem = $state.raw<Problem | null>(null);
  readonly job = new Job();

  readonly #name: N;
  readonly #input: () => Input<N> | null;
  readonly #options: Options;
  /** Kept until the input changes, so that saving again after a lost connection cannot do it twice. */
  #key = randomId();
  #refusedByPreview = $state(false);
  /** The fields whose errors the form shows itself. Filled while rendering, so it must not be reactive. */
  // eslint-disable-next-line svelte/prefer-svelte-reactivity
  readonly #fieldsShown = new Set<string>();

  /** `input` gives null while the form is incomplete, or nothing differs. */
  constructor(name: N, input: () => Input<N> | null, options: Options = {}) {
    this.#name = name;
    this.#input = input;
    this.#options = options;
    const typed = $derived(JSON.stringify(input()));
    $effect(() => {
      const given: Input<N> | null = JSON.parse(typed);
      return untrack(() => this.#inputChanged(given));
    });
  }

  #inputChanged(input: Input<N> | null) {
    this.#key = randomId();
    this.problem = null;
    this.#refusedByPreview = false;
    this.previewing = input !== null && this.#options.preview !== false;
    if (input === null || !this.previewing) {
      this.preview = null;
      return;
    }
    const abort = new AbortController();
    const timer = setTimeout(() => this.#loadPreview(input, abort.signal), PREVIEW_AFTER_MS);
    return () => {
      clearTimeout(timer);
      abort.abort();
    };
  }

  async #loadPreview(input: Input<N>, signal: AbortSignal) {
    let preview: Output<N> | null = null;
    let problem: Problem | null = null;
    try {
      preview = await call(this.#name, input, { dryRun: true, job: randomId(), signal });
    } catch (thrown) {
      problem = problemOf(thrown);
    }
    if (signal.aborted) return;
    this.preview = preview;
    this.problem = problem;
    this.previewing = false;
    this.#refusedByPreview = !!problem && !['unreachable', 'unavailable'].includes(problem.code);
  }

  /** The error to show beside a field. Errors of fields that are never asked for go to `error`. */
  errorFor(...fields: string[]): string | undefined {
    fields.forEach((field) => this.#fieldsShown.add(field));
    return this.problem?.field && fields.includes(this.problem.field)
      ? this.problem.message
      : undefined;
  }

  /** The error that belongs to no field. */
  get error(): string | null {
    return this.problem && !this.#fieldsShown.has(this.problem.field ?? '')
      ? this.problem.message
      : null;
  }

  /** Why Save is off. */
  get unavailable(): string | null {
    if (this.#input() === null) return 'There is nothing to save yet.';
    if (this.#refusedByPreview) return this.problem?.message ?? null;
    if (this.#options.altersHistory) return null;
    return !this.previewing && this.preview?.change_count === 0 ? 'Nothing would change.' : null;
  }

  /** Gives null if it fails; the form then stays as it was typed, with `problem` set. */
  async save(): Promise<Output<N> | null> {
    const input = $state.snapshot(this.#input()) as Input<N> | null;
    if (input === null) return null;
    try {
      const outcome = await this.job.run((options) =>
        call(this.#name, input, { ...options, idempotencyKey: this.#key }),
      );
      this.#key = randomId();
      announce(outcome, this.#options);
      return outcome;
    } catch (thrown) {
      this.problem = problemOf(thrown);
      return null;
    }
  }
}
