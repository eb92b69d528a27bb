// Who is signed in, to what, and whether it can be reached.
import { isDesktop } from '../api/desktop';
import type { Me, Problem, ShellState } from '../api/generated';

class Session {
  me = $state.raw<Me | null>(null);
  /** Null in a browser. */
  shell = $state.raw<ShellState | null>(null);
  /** Set while the connection is lost. */
  offline = $state.raw<Problem | null>(null);

  /** A file holds one organisation, and its screens never mention others. */
  get isServer() {
    return !isDesktop || this.shell?.current?.kind === 'server';
  }

  get isDemo() {
    return this.shell?.current?.kind === 'demo';
  }
}

export const session = new Session();

/** Whether to show a screen or button for one of Rolebook's own permissions, such as `user:read`. */
export function can(permission: string): boolean {
  return session.me?.permissions.includes(`rolebook/${permission}`) ?? false;
}

/** Why a button that needs this permission is off, or null if it is on. */
export const missingPermission = (permission: string, action: string) =>
  can(permission) ? null : `Your roles do not let you ${action}.`;

/** The organisation's word for a project, in the given form. */
export function projectTerm(
  form: 'project' | 'projects' | 'Project' | 'Projects' | 'a project' = 'project',
): string {
  const base = session.me?.organisation?.project_word ?? 'project';
  if (form === 'a project') return `${base === 'environment' ? 'an' : 'a'} ${base}`;
  const counted = form.endsWith('s') ? `${base}s` : base;
  return form.startsWith('P') ? counted.charAt(0).toUpperCase() + counted.slice(1) : counted;
}
