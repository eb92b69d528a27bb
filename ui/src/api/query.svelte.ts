// Reading: cached, and fetched again whenever the directory changes. Call these while a component initialises.
import {
  QueryClient,
  createInfiniteQuery,
  createQueries,
  createQuery,
  keepPreviousData,
} from '@tanstack/svelte-query';
import { call } from './backend';
import type { Input, Item, ListName, OperationName, Output } from './types';

const PAGE = 50;
const LARGEST_PAGE = 1000;

// The network's state says nothing of a local file, and the backends retry what can be retried.
export const queryClient = new QueryClient({
  defaultOptions: {
    queries: { networkMode: 'always', retry: false, staleTime: 30_000, gcTime: 60_000 },
  },
});

const client = () => queryClient;

/** Fetches again all that is on screen. */
export const refreshAll = () => queryClient.invalidateQueries();

interface Paged<N extends ListName> {
  items: Item<N>[];
  total: number;
  next: string | null;
}

function page<N extends ListName>(name: N, input: Input<N>, paging: object, signal?: AbortSignal) {
  return call(name, { ...input, ...paging }, { signal }) as Promise<Paged<N>>;
}

/**
 * One reply. It waits while `input` gives null; with `keep`, the last reply stays while a new one loads.
 * With `dryRun` it asks what a change would do.
 */
export function useQuery<N extends OperationName>(
  name: N,
  input: () => Input<N> | null,
  { keep = false, dryRun = false } = {},
) {
  return createQuery<Output<N>>(() => {
    const given = $state.snapshot(input()) as Input<N> | null;
    return {
      queryKey: [name, given],
      queryFn: ({ signal }) => call(name, given as Input<N>, { signal, dryRun }),
      enabled: given !== null,
      placeholderData: keep ? (previous) => previous as never : undefined,
    };
  }, client);
}

export async function fetchAll<N extends ListName>(name: N, input: Input<N>, signal?: AbortSignal) {
  const items: Item<N>[] = [];
  let cursor: string | null = null;
  do {
    const reply: Paged<N> = await page(name, input, { limit: LARGEST_PAGE, cursor }, signal);
    items.push(...reply.items);
    cursor = reply.next;
  } while (cursor);
  return items;
}

/** Every item of a list that stays small: projects, groups, roles, permissions. */
export function useAllItems<N extends ListName>(name: N, input: () => Input<N> | null) {
  return createQuery<Item<N>[]>(() => {
    const given = $state.snapshot(input()) as Input<N> | null;
    return {
      queryKey: [name, 'all', given],
      queryFn: ({ signal }) => fetchAll(name, given as Input<N>, signal),
      enabled: given !== null,
    };
  }, client);
}

/** A list that grows with "Show more". */
export function useInfiniteList<N extends ListName>(name: N, input: () => Input<N> | null) {
  const query = createInfiniteQuery(() => {
    const given = $state.snapshot(input()) as Input<N> | null;
    return {
      queryKey: [name, 'list', given],
      queryFn: ({ pageParam, signal }) =>
        page(name, given as Input<N>, { cursor: pageParam }, signal),
      initialPageParam: null as string | null,
      getNextPageParam: (last: Paged<N>) => last.next,
      enabled: given !== null,
      placeholderData: keepPreviousData,
    };
  }, client);
  const items = $derived(query.data?.pages.flatMap((loaded) => loaded.items));
  return {
    query,
    /** Undefined until the first page is there. */
    get items() {
      return items;
    },
    get total() {
      return query.data?.pages[0]?.total ?? 0;
    },
  };
}

/** Rows for a virtual table, fetched by offset as they scroll into view. */
export function usePagedRows<N extends 'user list' | 'access grid' | 'history as-of'>(
  name: N,
  input: () => Input<N> | null,
) {
  let range = $state.raw({ first: 0, last: 0 });
  const first = useQuery(
    name,
    () => {
      const given = input();
      return given && { ...given, limit: PAGE };
    },
    { keep: true },
  );
  const numbers = $derived(
    Array.from(
      { length: range.last - range.first + 1 },
      (_, offset) => range.first + offset,
    ).filter((number) => number > 0),
  );
  const later = createQueries(() => {
    const given = $state.snapshot(input()) as Input<N> | null;
    return {
      queries: (given ? numbers : []).map((number) => ({
        queryKey: [name, 'page', number, given],
        queryFn: ({ signal }: { signal: AbortSignal }) =>
          page(name, given as Input<N>, { offset: number * PAGE, limit: PAGE }, signal),
      })),
    };
  }, client);
  return {
    /** The first page's query: its state, its error, and whatever else the reply holds. */
    first,
    get total() {
      return first.data?.total ?? 0;
    },
    row(index: number): Item<N> | undefined {
      const number = Math.floor(index / PAGE);
      const loaded = number === 0 ? first.data : later[numbers.indexOf(number)]?.data;
      return loaded?.items[index % PAGE];
    },
    onrange(start: number, end: number) {
      const from = Math.floor(Math.max(0, start - PAGE / 4) / PAGE);
      const to = Math.floor((end + PAGE / 4) / PAGE);
      if (from !== range.first || to !== range.last) range = { first: from, last: to };
    },
  };
}
