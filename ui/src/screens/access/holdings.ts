// Words for the roles that someone holds, and for those that can be given.
import type { Holding, RoleOption, Source } from '../../api/generated';
import { projectTerm } from '../../app/session.svelte';
import { formatDay } from '../../parts/zone';
import type { Choice } from '../../parts/types';
import { sourceLabel } from './givers';

const SOURCES: Record<Source, string> = {
  manual: 'Given directly',
  import: 'From an import',
  sso: 'From single sign-on',
  scim: 'From SCIM',
  request: 'From an approved request',
  automatic: 'Given on joining',
};

export function originOf({ origin, group, source, given_by }: Holding): string {
  const from = given_by && sourceLabel(given_by);
  return {
    direct: from ? `From ${from}` : SOURCES[source ?? 'manual'],
    group: `Through ${group?.name ?? 'a group'}${from ? `, from ${from}` : ''}`,
    project_owner: `Owns the ${projectTerm()}`,
    owner: 'Owns the organisation',
    superadmin: 'A flag on the account',
    everyone: 'Everyone holds this',
  }[origin];
}

/** Each giver has a grant of its own, so an end set by hand would make a second one. */
export const endIsDecided = ({ given_by }: Holding) =>
  given_by && `The source ${given_by.name} decides when this ends.`;

export const scopeName = (project: { name: string } | null) =>
  project?.name ?? 'the whole organisation';

export const titleOf = ({ role, project }: Holding) => `${role.name} on ${scopeName(project)}`;

export function endOf({ until, state }: Holding): string | null {
  return until && `${state === 'expired' ? 'Ended' : 'Until'} ${formatDay(until)}`;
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
