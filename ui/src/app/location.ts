// Reading and writing addresses such as `#/people/ID?status=pending`.

/** Empty values (null, undefined, false, '') are left out of the address. */
export type QueryChanges = Record<string, string | number | boolean | null | undefined>;

export interface Location {
  segments: string[];
  query: Record<string, string | undefined>;
}

function decode(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    // A stray % is no escape, and is taken as typed.
    return segment;
  }
}

export function parseLocation(hash: string): Location {
  const [path = '', ...search] = hash.replace(/^#/, '').split('?');
  return {
    segments: path.split('/').filter(Boolean).map(decode),
    query: Object.fromEntries(new URLSearchParams(search.join('?'))),
  };
}

/** Takes a written path (`/people?status=pending`) or segments, which it escapes. */
export function href(path: string | string[], query: QueryChanges = {}): string {
  const base = typeof path === 'string' ? parseLocation(path) : { segments: path, query: {} };
  const search = new URLSearchParams();
  for (const [name, value] of Object.entries({ ...base.query, ...query })) {
    if (value != null && value !== false && value !== '') search.set(name, String(value));
  }
  const address = `#/${base.segments.map(encodeURIComponent).join('/')}`;
  return search.toString() ? `${address}?${search}` : address;
}
