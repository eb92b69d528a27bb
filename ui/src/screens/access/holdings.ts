// Words for the roles that someone holds, and for those that can be given.
import type { Holding, RoleOption, Source } from '../../api/generated';
import { projectTerm } from '../../app/session.svelte';
import { formatDate } from '../../parts/format';
import type { Choice } from '../../parts/types';

const SOURCES: Record<Source, string> = {
  manual: 'Given directly',
  import: 'From an import',
  sso: 'From single sign-on',
  scim: 'From SCIM',
  request: 'From an approved request',
  automatic: 'Given on joining',
};

export function originOf({ origin, group, source }: Holding): string {
  return {
    direct: SOURCES[source ?? 'manual'],
    group: `Through ${group?.name ?? 'a group'}`,
    project_owner: `Owns the ${projectTerm()}`,
    owner: 'Owns the organisation',
    superadmin: 'A flag on the account',
    everyone: 'Everyone holds this',
  }[origin];
}

export const scopeName = (project: { name: string } | null) =>
  project?.name ?? 'the whole organisation';

export const titleOf = ({ role, project }: Holding) => `${role.name} on ${scopeName(project)}`;

export function endOf({ until, state }: Holding): string | null {
  return until && `${state === 'expired' ? 'Ended' : 'Until'} ${formatDate(until)}`;
}

export function roleChoice(option: RoleOption, unavailable: string | null): Choice {
  const { slug, name, description } = option;
  return { value: slug, label: name, description: description ?? undefined, unavailable };
}

/** The roles for one project or, with `everywhere`, for the whole organisation. */
export function rolesForScope(options: RoleOption[], everywhere: boolean): Choice[] {
  return options
    .filter((option) => everywhere || !option.organisation_wide)
    .map((option) => roleChoice(option, option[everywhere ? 'give_everywhere' : 'give'].reason));
}
