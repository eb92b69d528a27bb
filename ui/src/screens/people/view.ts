// The list's filters and order, as the address holds them.
import type { Status } from '../../api/generated';
import type { Input } from '../../api/types';
import type { Location } from '../../app/location';
import type { Choice } from '../../parts/types';

export type PeopleSelection = Pick<Input<'user bulk'>, 'people' | 'matching' | 'except'>;
export type Filter = NonNullable<PeopleSelection['matching']>;

export const STATUSES: Choice<Status>[] = [
  { value: 'active', label: 'Active' },
  { value: 'pending', label: 'Pending' },
  { value: 'suspended', label: 'Suspended' },
  { value: 'inactive', label: 'Inactive' },
  { value: 'deleted', label: 'Deleted' },
];

const SEGMENTS = ['members', 'project_admins', 'admins', 'pending', 'blocked'] as const;
const SORT_KEYS = [
  'joined',
  'name',
  'email',
  'username',
  'role',
  'status',
  'last_sign_in',
  'projects',
] as const;

export const CUSTOM_PREFIX = 'fields.';

export function filterOf(query: Location['query']): Filter {
  return {
    search: query.search,
    status: STATUSES.find(({ value }) => value === query.status)?.value,
    segment: SEGMENTS.find((segment) => segment === query.segment),
    role: query.role,
    project: query.project,
    group: query.group,
  };
}

/** `sort=name` ascends and `sort=-name` descends. Newest first without it. */
export function sortOf({ sort = '' }: Location['query']) {
  return { key: sort.replace(/^-/, '') || 'joined', descending: !sort || sort.startsWith('-') };
}

/** The same, as a list or an export takes it. */
export function orderOf(query: Location['query']) {
  const { key, descending } = sortOf(query);
  const sort = SORT_KEYS.find((known) => known === key);
  return sort ? { sort, descending } : { sort_field: key.replace(CUSTOM_PREFIX, ''), descending };
}
