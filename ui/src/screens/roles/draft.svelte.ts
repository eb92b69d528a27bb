// A role's unsaved edits, and its fields in words.
import type { InheritedRule, Role } from '../../api/generated';
import { describeRule, draftRules, missingPart, savedRules } from './rules';

export const FIELD_LABELS = {
  name: 'Name',
  description: 'Description',
  inherits: 'Inherits from',
  rules: 'Permissions',
  may_assign: 'May assign',
  can_request: 'Can submit expense requests',
  can_approve: 'Can approve expense requests',
  approver_for: 'Approves requests from',
  notification_email: 'Notification e-mail',
};

export type FieldName = keyof typeof FIELD_LABELS;
type Edits = Partial<Pick<Role, FieldName>>;

const FIELDS = Object.keys(FIELD_LABELS) as FieldName[];

function formOf(role: Role) {
  return {
    name: role.name,
    description: role.description ?? '',
    inherits: [...role.inherits],
    rules: draftRules(role.rules),
    may_assign: [...role.may_assign],
    can_request: role.can_request,
    can_approve: role.can_approve,
    approver_for: [...role.approver_for],
    notification_email: role.notification_email ?? '',
  };
}

export type RoleForm = ReturnType<typeof formOf>;

const savedOf = (form: RoleForm) => ({ ...form, rules: savedRules(form.rules) });

/** A role as it was loaded, and as it has been edited since. */
export class RoleDraft {
  base: Role;
  form: RoleForm;

  constructor(role: Role) {
    this.base = $state.raw(role);
    this.form = $state(formOf(role));
  }

  /** Only the fields that differ. */
  get edits(): Edits {
    const before = savedOf(formOf(this.base));
    const after = savedOf(this.form);
    const differing = FIELDS.filter(
      (field) => JSON.stringify(before[field]) !== JSON.stringify(after[field]),
    );
    return Object.fromEntries(differing.map((field) => [field, after[field]]));
  }

  get editedFields() {
    return Object.keys(this.edits) as FieldName[];
  }

  /** Why it cannot be previewed or saved yet. */
  get unfinished(): string | null {
    const lacks = this.form.rules.filter(({ limited }) => limited).map(missingPart);
    const index = lacks.findIndex(Boolean);
    return index < 0 ? null : `Rule ${index + 1} needs ${lacks[index]}.`;
  }

  get input() {
    if (this.unfinished || this.editedFields.length === 0) return null;
    return { role: this.base.slug, version: this.base.version, ...this.edits };
  }

  reset(role: Role) {
    this.base = role;
    this.form = formOf(role);
  }

  /** Takes another admin's version, and keeps what was edited here on top of it. */
  rebase(role: Role) {
    const kept = Object.fromEntries(this.editedFields.map((field) => [field, this.form[field]]));
    this.base = role;
    this.form = { ...formOf(role), ...kept };
  }
}

let kept: { connectionKey: string; drafts: RoleDraft[] } = { connectionKey: '', drafts: [] };

/** Unsaved edits outlast a look at another screen, but not a change of directory or of who is signed in. */
export function draftOf(role: Role, connectionKey: string): RoleDraft {
  if (kept.connectionKey !== connectionKey) kept = { connectionKey, drafts: [] };
  const draft = kept.drafts.find(({ base }) => base.slug === role.slug) ?? new RoleDraft(role);
  kept.drafts = [draft, ...kept.drafts.filter((other) => other !== draft)];
  return draft;
}

export function roleName(slug: string, roles: Role[]): string {
  return roles.find((role) => role.slug === slug)?.name ?? slug;
}

/** A field's value in words. */
export function describeField(role: Role, field: FieldName, roles: Role[]): string {
  if (field === 'rules') return role.rules.map(describeRule).join('; ') || 'None';
  const value = role[field];
  if (Array.isArray(value)) return value.map((slug) => roleName(slug, roles)).join(', ') || 'None';
  if (typeof value === 'boolean') return value ? 'Yes' : 'No';
  return value || 'Not set';
}

/** The rules that a role would have from these parents. */
export function inheritedRules(slug: string, parents: string[], roles: Role[]): InheritedRule[] {
  return roles
    .filter((role) => parents.includes(role.slug))
    .flatMap((parent) => [
      ...parent.rules.map((rule) => ({ from: parent, rule })),
      ...parent.inherited,
    ])
    .filter(({ from }) => from.slug !== slug);
}
