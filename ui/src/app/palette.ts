// What Ctrl/Cmd+K finds.
import ArrowRight from '@lucide/svelte/icons/arrow-right';
import Bot from '@lucide/svelte/icons/bot';
import Folder from '@lucide/svelte/icons/folder';
import Shield from '@lucide/svelte/icons/shield';
import User from '@lucide/svelte/icons/user';
import Users from '@lucide/svelte/icons/users';
import { call } from '../api/backend';
import { filterByLabel } from '../parts/search.svelte';
import type { Command, Icon } from '../parts/types';
import { mayOpen, navigation } from './navigation';
import { href, navigate } from './router.svelte';
import { can, session, projectTerm } from './session.svelte';

function link(group: string, label: string, path: string, icon: Icon = ArrowRight): Command {
  return { id: path, group, label, icon, run: () => navigate(path) };
}

function destinations(): Command[] {
  return [
    ...navigation().map(({ label, href, icon }) => link('Go to', label, href, icon)),
    ...(mayOpen(['invitations']) ? [link('Go to', 'Invitations', '/invitations')] : []),
    link('Go to', 'My account', '/account'),
  ];
}

function actions(): Command[] {
  const all: [label: string, path: string, offered: boolean][] = [
    ['Add a person', '/people?new=1', can('user:create')],
    ['Invite people', '/invitations?new=1', can('user:create')],
    ['Import people', '/import', can('user:create')],
    ['Give access', '/access?give=1', can('grant:manage')],
    ['Explain access', '/access/explain', can('access:check')],
    ['Find who can do something', '/access/who-can', can('access:check')],
    ['Compare access', '/access/compare', can('access:check')],
    ['New group', '/groups?new=1', can('group:manage')],
    [`New ${projectTerm()}`, '/projects?new=1', can('project:create')],
    ['New role', '/roles?new=1', can('role:manage')],
    ['New bot', '/bots?new=1', can('bot:manage')],
    ['New request', '/requests?new=1', true],
    ['Enter a code', '/code', !session.isDemo],
  ];
  return all
    .filter(([, , offered]) => offered)
    .map(([label, path]) => link('Actions', label, path));
}

async function records(text: string, signal: AbortSignal): Promise<Command[]> {
  const found = await call('search', { text }, { signal });
  const roles = found.roles.map(({ slug, name }) => ({ id: slug, name }));
  type Hit = { id: string; name: string; email?: string | null };
  const kinds: [screen: string, group: string, icon: Icon, hits: Hit[]][] = [
    ['people', 'People', User, found.people],
    ['groups', 'Groups', Users, found.groups],
    ['projects', projectTerm('Projects'), Folder, found.projects],
    ['roles', 'Roles', Shield, roles],
    ['bots', 'Bots', Bot, found.bots],
  ];
  return kinds
    .filter(([screen]) => mayOpen([screen]))
    .flatMap(([screen, group, icon, hits]) =>
      hits.map(({ id, name, email }) => ({
        ...link(group, name, href([screen, id]), icon),
        description: email && email !== name ? email : undefined,
      })),
    );
}

export async function findCommands(text: string, signal: AbortSignal): Promise<Command[]> {
  if (!mayOpen(['overview'])) return filterByLabel(destinations(), text);
  const known = filterByLabel([...destinations(), ...actions()], text);
  if (!text) return known;
  const found = await records(text, signal).catch((thrown) => {
    // Screens and actions are still worth showing when the search for records fails.
    if (known.length === 0) throw thrown;
    return [];
  });
  // "ana" means Ana sooner than a word that merely contains it.
  const leads = known.some(({ label }) => label.toLowerCase().startsWith(text.toLowerCase()));
  return leads ? [...known, ...found] : [...found, ...known];
}
