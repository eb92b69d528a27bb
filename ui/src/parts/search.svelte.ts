// The searching behind comboboxes, the command palette and short lists.
import { foldCaseAndAccents } from './text';

export type SearchFunction<Result> = (
  text: string,
  signal: AbortSignal,
) => Promise<Result[]> | Result[];

const DEBOUNCE_MS = 80;

/** Search as you type, with a highlighted result. A slow answer never replaces a newer one. */
export class Search<Result> {
  results = $state.raw<Result[]>([]);
  status = $state<'searching' | 'done' | 'failed'>('searching');
  highlighted = $state(0);
  #whenAnswered: ((result: Result) => void) | undefined;

  /** Returns the function that cancels it, to suit `$effect`. */
  run(find: SearchFunction<Result>, text: string): () => void {
    const controller = new AbortController();
    const timer = setTimeout(
      () => this.#fetch(find, text, controller.signal),
      text ? DEBOUNCE_MS : 0,
    );
    this.status = 'searching';
    return () => {
      clearTimeout(timer);
      controller.abort();
      this.#whenAnswered = undefined;
    };
  }

  /** Arrows move the highlight and Enter chooses it. */
  handleKey(event: KeyboardEvent, choose: (result: Result) => void) {
    if (event.isComposing) return;
    const count = this.results.length || 1;
    if (event.key === 'ArrowDown') this.highlighted = (this.highlighted + 1) % count;
    else if (event.key === 'ArrowUp') this.highlighted = (this.highlighted + count - 1) % count;
    else if (event.key === 'Enter') this.#choose(choose);
    else return;
    event.preventDefault();
  }

  // A quick Enter means the answer to what was typed, not the list still on screen.
  #choose(choose: (result: Result) => void) {
    const result = this.results[this.highlighted];
    if (this.status === 'searching') this.#whenAnswered = choose;
    else if (result) choose(result);
  }

  async #fetch(find: SearchFunction<Result>, text: string, signal: AbortSignal) {
    let results: Result[] | undefined;
    try {
      results = await find(text.trim(), signal);
    } catch (thrown) {
      if (!signal.aborted) console.warn('A search failed.', thrown);
    }
    if (signal.aborted) return;
    this.results = results ?? [];
    this.status = results ? 'done' : 'failed';
    this.highlighted = 0;
    if (this.#whenAnswered) this.#choose(this.#whenAnswered);
    this.#whenAnswered = undefined;
  }
}

/** Filters a list that is already loaded, forgiving case and accents. */
export function filterByLabel<Item extends { label: string }>(
  items: readonly Item[],
  text: string,
): Item[] {
  const wanted = foldCaseAndAccents(text);
  return items.filter((item) => foldCaseAndAccents(item.label).includes(wanted));
}
