// Searches for the pickers. A choice's value is an id, which every operation takes in place of a name.
import { call } from '../api/backend';
import type { HolderView } from '../api/generated';
import type { Choice } from '../parts/types';

const KINDS = { person: undefined, group: 'Group', bot: 'Bot' };

export function holderChoice({ id, kind, name, email }: HolderView): Choice {
  return {
    value: id,
    label: name,
    description: KINDS[kind] ?? (email === name ? undefined : (email ?? undefined)),
  };
}

function searchIn(...kinds: ('people' | 'groups' | 'bots')[]) {
  return async (text: string, signal?: AbortSignal): Promise<Choice[]> => {
    const found = await call('search', { text }, { signal });
    return kinds.flatMap((kind) => found[kind]).map(holderChoice);
  };
}

export const searchPeople = searchIn('people');
export const searchGroups = searchIn('groups');
export const searchPeopleAndBots = searchIn('people', 'bots');
/** Whoever can hold a role. */
export const searchHolders = searchIn('people', 'groups', 'bots');

export async function searchProjects(search: string, signal?: AbortSignal): Promise<Choice[]> {
  const { items } = await call('project list', { search, archived: false, limit: 20 }, { signal });
  return items.map(({ id, name, slug }) => ({ value: id, label: name, description: slug }));
}
