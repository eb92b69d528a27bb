// Looking up a holder of whom only the id is known.
import { call } from '../../api/backend';

/** The name and screen of the person, group or bot with this id. */
export async function findHolder(id: string): Promise<{ name: string; screen: string }> {
  // An id does not tell its kind. If no kind has it, the last lookup's failure is the caller's.
  const person = await call('user show', { who: id }).catch(() => null);
  if (person) return { name: person.label, screen: 'people' };
  const group = await call('group show', { group: id }).catch(() => null);
  if (group) return { name: group.name, screen: 'groups' };
  const bot = await call('bot show', { bot: id });
  return { name: bot.name, screen: 'bots' };
}
