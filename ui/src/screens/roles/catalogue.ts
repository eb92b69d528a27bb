// The permission catalogue, arranged for display.
import type { Level, Permission } from '../../api/generated';
import { filterByLabel } from '../../parts/search.svelte';
import type { Choice } from '../../parts/types';

export const LEVELS: Record<Level, string> = { viewer: 'Viewer', editor: 'Editor', admin: 'Admin' };
export const RESERVED = 'This belongs to account admins and above. No custom role can carry it.';

const COMMON_ACTIONS = ['read', 'create', 'update', 'delete'];

export interface Application {
  /** With its slash; empty for permissions that name no application. */
  prefix: string;
  title: string;
  permissions: Permission[];
}

export function byApplication(permissions: Permission[]): Application[] {
  const applications = new Map<string, Application>();
  for (const permission of permissions) {
    const prefix = permission.resource.slice(0, permission.resource.indexOf('/') + 1);
    const title = prefix ? prefix.charAt(0).toUpperCase() + prefix.slice(1, -1) : 'Other';
    const application = applications.get(prefix) ?? { prefix, title, permissions: [] };
    application.permissions.push(permission);
    applications.set(prefix, application);
  }
  return [...applications.values()];
}

/** The rows and columns of an application's grid. */
export function axesOf({ permissions }: Application) {
  const actions = new Set(permissions.map(({ action }) => action));
  return {
    resources: [...new Set(permissions.map(({ resource }) => resource))],
    actions: [...new Set([...COMMON_ACTIONS.filter((action) => actions.has(action)), ...actions])],
  };
}

export function matchPermissions(permissions: Permission[], text: string): Permission[] {
  const labelled = permissions.map((permission) => ({
    permission,
    label: `${permission.name} ${permission.description ?? ''}`,
  }));
  return filterByLabel(labelled, text).map(({ permission }) => permission);
}

export function permissionChoice({ name, description }: Permission): Choice {
  return { value: name, label: name, description: description ?? undefined };
}

/** A picker searches again when it gets a new function, so a list that loads late still shows. */
export function searchAmong(choices: Choice[]) {
  return (text: string) => filterByLabel(choices, text);
}

export function searchPermissions(permissions: Permission[]) {
  return (text: string) => matchPermissions(permissions, text).map(permissionChoice);
}
