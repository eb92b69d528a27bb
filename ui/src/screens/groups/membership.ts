// Which groups take members by hand, and the pickers' search for them.
import { call } from '../../api/backend';
import type { Group } from '../../api/generated';
import { formatCount } from '../../parts/format';
import type { Choice } from '../../parts/types';

export const RULE_DECIDES = 'Its rule decides who is in it.';

/** Why members cannot be added or removed, or null if they can. */
export const cannotChangeMembers = ({ manage, where }: Group) =>
  manage.reason ?? (where.length ? RULE_DECIDES : null);

/** `unavailable` says why a group cannot be chosen. */
export function findGroups(unavailable: (group: Group) => string | null) {
  return async (search: string, signal?: AbortSignal): Promise<Choice[]> => {
    const { items } = await call('group list', { search, limit: 20 }, { signal });
    return items.map((group) => ({
      value: group.id,
      label: group.name,
      description: formatCount(group.member_count, 'member'),
      unavailable: unavailable(group),
    }));
  };
}
