// What one cell of the grid shows.
import type { Holding, Ref } from '../../../api/generated';
import { endOf, originOf } from '../holdings';

/** How a role comes to apply in a cell. The earliest kind that is there leads. */
export const KINDS = ['direct', 'owner', 'group', 'inherited', 'expired'] as const;
export type Kind = (typeof KINDS)[number];

/** A project, or null for the whole organisation. */
export type Scope = Ref | null;

const STRONGEST_FIRST = [
  'superadmin',
  'owner',
  'account_admin',
  'project_admin',
  'project_editor',
  'project_viewer',
];

export function kindOf({ state, project, origin }: Holding, scope: Scope): Kind {
  if (state !== 'active') return 'expired';
  if (scope && !project) return 'inherited';
  return origin === 'direct' || origin === 'group' ? origin : 'owner';
}

function strengthRank({ role }: Holding) {
  const rank = STRONGEST_FIRST.indexOf(role.slug);
  return rank < 0 ? STRONGEST_FIRST.length : rank;
}

/** The roles that apply in a scope, with the one to show first. */
export function heldAt(access: Holding[], scope: Scope): Holding[] {
  const kindRank = (holding: Holding) => KINDS.indexOf(kindOf(holding, scope));
  return access
    .filter(({ project, state }) =>
      project ? project.id === scope?.id : !scope || state === 'active',
    )
    .sort((a, b) => kindRank(a) - kindRank(b) || strengthRank(a) - strengthRank(b));
}

/** The column already names the project, so "Project Editor" is "Editor". */
export function shortName({ role }: Holding): string {
  return STRONGEST_FIRST.includes(role.slug) ? role.name.replace(/^Project /, '') : role.name;
}

export function describe(held: Holding[], scope: Scope): string {
  const one = (holding: Holding) => {
    const reach = scope && !holding.project && 'On the whole organisation';
    return [holding.role.name, reach, originOf(holding), endOf(holding)]
      .filter(Boolean)
      .join(' · ');
  };
  return held.map(one).join('\n') || 'No role';
}
