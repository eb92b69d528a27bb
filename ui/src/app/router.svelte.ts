import { href, parseLocation, type QueryChanges } from './location';

export { href };

let hash = $state(location.hash);
const current = $derived(parseLocation(hash));

addEventListener('hashchange', () => (hash = location.hash));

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
  const next = href(path, query);
  if (next === location.hash) return;
  // WebKit throws when history.replaceState is called at typing speed; these have no such limit.
  if (replace) location.replace(next);
  else location.hash = next;
  hash = location.hash;
}

/** Merges into the query. Replaces the history entry, so that Back does not retrace typing. */
export function setQuery(changes: QueryChanges, { replace = true } = {}) {
  const { segments, query } = parseLocation(location.hash);
  navigate(segments, { ...query, ...changes }, { replace });
}
