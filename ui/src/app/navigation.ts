// Which screens someone is offered. The directory decides what they may do there.
import Bot from '@lucide/svelte/icons/bot';
import Building from '@lucide/svelte/icons/building';
import ClipboardCheck from '@lucide/svelte/icons/clipboard-check';
import Folder from '@lucide/svelte/icons/folder';
import History from '@lucide/svelte/icons/history';
import Inbox from '@lucide/svelte/icons/inbox';
import KeyRound from '@lucide/svelte/icons/key-round';
import LayoutDashboard from '@lucide/svelte/icons/layout-dashboard';
import Settings from '@lucide/svelte/icons/settings';
import Shield from '@lucide/svelte/icons/shield';
import User from '@lucide/svelte/icons/user';
import Users from '@lucide/svelte/icons/users';
import { isDesktop } from '../api/desktop';
import type { Icon } from '../parts/types';
import { href, route } from './router.svelte';
import { can, session, projectTerm } from './session.svelte';

export interface NavItem {
  label: string;
  icon: Icon;
  href: string;
  count?: number;
  current: boolean;
}

/** Screens that are not named here are for everyone. */
const NEEDS: Record<string, (part?: string) => boolean> = {
  people: () => can('user:read'),
  invitations: () => can('user:read') || can('user:create'),
  import: () => can('user:create'),
  groups: () => can('group:read'),
  roles: () => can('role:read'),
  // Anyone may ask why they themselves have access.
  access: (part) => can('access:check') || can('grant:manage') || part === 'explain',
  bots: () => can('bot:manage'),
  // A review stays open to its reviewer once it no longer waits for them.
  reviews: (review) => can('review:manage') || !!session.me?.reviews_waiting || !!review,
  history: () => can('history:read'),
  organisations: () => session.isServer && !!session.me?.superadmin,
  settings: () => isDesktop || can('settings:manage'),
};

/** The navigation's entry for screens that have none of their own. */
const LISTED_UNDER: Record<string, string> = { invitations: 'people', import: 'people' };

/** The organisation is suspended, or they are in none. */
export function isLockedOut(): boolean {
  return !session.me?.superadmin && (session.me?.organisation?.suspended ?? true);
}

export function mayOpen([screen = '', part]: string[]): boolean {
  if (screen === 'account') return true;
  if (session.me?.owes_two_factor) return false;
  if (isLockedOut()) return isDesktop && screen === 'settings';
  return NEEDS[screen]?.(part) ?? true;
}

export function navigation(): NavItem[] {
  const open = route.segments[0] ?? '';
  const entries: [screen: string, label: string, icon: Icon, count?: number][] = [
    ['overview', 'Overview', LayoutDashboard],
    ['people', 'People', User],
    ['groups', 'Groups', Users],
    ['projects', projectTerm('Projects'), Folder],
    ['roles', 'Roles', Shield],
    ['access', 'Access', KeyRound],
    ['bots', 'Bots', Bot],
    ['requests', 'Requests', Inbox, session.me?.requests_waiting],
    ['reviews', 'Reviews', ClipboardCheck, session.me?.reviews_waiting],
    ['history', 'History', History],
    ['organisations', 'Organisations', Building],
    ['settings', 'Settings', Settings],
  ];
  return entries
    .filter(([screen]) => mayOpen([screen]))
    .map(([screen, label, icon, count]) => ({
      label,
      icon,
      count,
      href: href([screen]),
      current: screen === (LISTED_UNDER[open] ?? open),
    }));
}
