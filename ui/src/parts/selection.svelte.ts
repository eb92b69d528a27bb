// Which rows of a table are selected.
import { SvelteSet } from 'svelte/reactivity';

/** Selected rows of a list that may be only partly loaded. */
export class RowSelection {
  /** Whether everything that matches is selected, apart from `keys`. */
  all = $state(false);
  /** The selected keys or, under `all`, the excepted ones. */
  readonly keys = new SvelteSet<string>();

  has(key: string): boolean {
    return this.all !== this.keys.has(key);
  }

  set(key: string, selected: boolean) {
    if (selected === this.all) this.keys.delete(key);
    else this.keys.add(key);
  }

  count(total: number): number {
    return this.all ? Math.max(0, total - this.keys.size) : this.keys.size;
  }

  selectAll() {
    this.keys.clear();
    this.all = true;
  }

  clear() {
    this.keys.clear();
    this.all = false;
  }
}
