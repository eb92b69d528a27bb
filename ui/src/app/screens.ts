// The table of screens.
import type { Component } from 'svelte';

/** Each screen by the first segment of its address, loaded when it is first opened. It reads the rest from `route`. */
export const screens: Record<string, () => Promise<{ default: Component }>> = {
  overview: () => import('../screens/overview/Overview.svelte'),
  people: () => import('../screens/people/People.svelte'),
  invitations: () => import('../screens/invitations/Invitations.svelte'),
  import: () => import('../screens/import/Import.svelte'),
  groups: () => import('../screens/groups/Groups.svelte'),
  projects: () => import('../screens/projects/Projects.svelte'),
  roles: () => import('../screens/roles/Roles.svelte'),
  access: () => import('../screens/access/Access.svelte'),
  bots: () => import('../screens/bots/Bots.svelte'),
  requests: () => import('../screens/requests/Requests.svelte'),
  reviews: () => import('../screens/reviews/Reviews.svelte'),
  history: () => import('../screens/history/History.svelte'),
  settings: () => import('../screens/settings/Settings.svelte'),
  organisations: () => import('../screens/organisations/Organisations.svelte'),
  account: () => import('../screens/account/Account.svelte'),
};
