// Routing by the address's hash: the current route, and moving to another.
import { href, parseLocation, type QueryChanges } from './location';

export { href };

let hash = $state(location.hash);
const current = $derived(parseLocation(hash));

const TYPING_PAUSE_MS = 300;
/** While a search is typed, the browser's address lags behind `hash`: changing it costs a frame. */
let lagging: { timer: number; behind: string } | undefined;

function catchUp() {
  clearTimeout(lagging?.timer);
  if (lagging?.behind === location.hash && hash !== location.hash) location.replace(hash);
  lagging = undefined;
}

addEventListener('hashchange', () => {
  if (lagging?.behind !== location.hash) hash = location.hash;
});
// Before a link is followed, so that Back returns to the search.
addEventListener('click', catchUp, true);

/** The reactive address: `#/people/ID?status=pending`. */
export const route = {
  get segments() {
    return current.segments;
  },
  get query() {
    return current.query;
  },
};

export function navigate(
  path: string | string[],
  query: QueryChanges = {},
  { replace = false } = {},
) {
  catchUp();
  const next = href(path, query);
  if (next === location.hash) return;
  // WebKit throws when history.replaceState is called at typing speed; these have no such limit.
  if (replace) location.replace(next);
  else location.hash = next;
  hash = location.hash;
}

/** Merges into the query. Replaces the history entry, so that Back does not retrace typing. */
export function setQuery(changes: QueryChanges, { replace = true } = {}) {
  catchUp();
  const { segments, query } = parseLocation(location.hash);
  navigate(segments, { ...query, ...changes }, { replace });
}

/** As `setQuery`, for each key that is typed into a search. */
export function setSearch(search: string) {
  clearTimeout(lagging?.timer);
  lagging = { timer: window.setTimeout(catchUp, TYPING_PAUSE_MS), behind: location.hash };
  hash = href(hash, { search });
}
