// The lists' filters, which live in the address.
import type { Input } from '../../api/types';
import { route } from '../../app/router.svelte';
import { projectTerm } from '../../app/session.svelte';

export const changeKinds = () =>
  [
    { value: 'people', label: 'People' },
    { value: 'access', label: 'Access' },
    { value: 'groups', label: 'Groups' },
    { value: 'projects', label: projectTerm('Projects') },
    { value: 'roles', label: 'Roles' },
    { value: 'keys', label: 'Bots and keys' },
    { value: 'requests', label: 'Requests' },
    { value: 'settings', label: 'Settings' },
  ] as const;

export const ACTIVITY_KINDS = [
  { value: 'sign_in', label: 'Sign-in', tone: 'neutral' },
  { value: 'failed_sign_in', label: 'Failed sign-in', tone: 'warning' },
  { value: 'refused', label: 'Refused', tone: 'danger' },
  { value: 'reset_link', label: 'Reset link', tone: 'neutral' },
  { value: 'backup', label: 'Backup', tone: 'neutral' },
] as const;

function chosenKind<Kind extends string>(kinds: readonly { value: Kind }[]) {
  return kinds.find(({ value }) => value === route.query.kind)?.value;
}

export function changeFilter(): Input<'history list'> {
  const { actor, subject, project, from, to } = route.query;
  return { actor, subject, project, from, to, kind: chosenKind(changeKinds()) };
}

export function activityFilter(): Input<'history activity'> {
  const { who, from, to } = route.query;
  return { who, from, to, kind: chosenKind(ACTIVITY_KINDS) };
}

export const isFiltered = (filter: object) => Object.values(filter).some(Boolean);
