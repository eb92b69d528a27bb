import { call } from '../../api/backend';

/** The name and screen of the person, group or bot with this id. */
export async function findHolder(id: string): Promise<{ name: string; screen: string }> {
  return call('user show', { who: id })
    .then(({ label }) => ({ name: label, screen: 'people' }))
    .catch(async () => ({ name: (await call('group show', { group: id })).name, screen: 'groups' }))
    .catch(async () => ({ name: (await call('bot show', { bot: id })).name, screen: 'bots' }));
}
