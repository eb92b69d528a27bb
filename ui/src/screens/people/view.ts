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

export const isSortable = (column: string) => SORT_KEYS.some((key) => key === column);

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
export function orderOf({ sort = '' }: Location['query']) {
  const key = SORT_KEYS.find((key) => key === sort.replace(/^-/, ''));
  return { sort: key ?? 'joined', descending: !key || sort.startsWith('-') };
}
