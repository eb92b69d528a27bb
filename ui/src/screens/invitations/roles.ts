// An invitation's roles in words.
import type { Invitation, InvitedRole } from '../../api/generated';
import { formatCount } from '../../parts/format';
import { formatDay } from '../../parts/zone';

const MAX_NAMED = 3;

function describe({ role, project, until }: InvitedRole): string {
  return [role.name, project && `on ${project.name}`, until && `until ${formatDay(until)}`]
    .filter(Boolean)
    .join(' ');
}

/** The first few roles that an invitation carries, and how many more there are. */
export function rolesOf({ access }: Invitation): string[] {
  const named = access.slice(0, MAX_NAMED).map(describe);
  const more = access.length - named.length;
  return more ? [...named, formatCount(more, 'more role')] : named;
}
