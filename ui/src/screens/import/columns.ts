// What a file's columns can be mapped to.
import type { ColumnMapping } from '../../api/generated';
import { projectTerm } from '../../app/session.svelte';
import type { Choice } from '../../parts/types';

const CUSTOM = 'field:';

/** Fields that only one column can fill. */
const SINGLE = {
  email: 'E-mail',
  username: 'Username',
  login: 'E-mail or username',
  name: 'Name',
  first_name: 'First name',
  last_name: 'Last name',
  phone: 'Phone',
  external_id: 'External id',
};

/** Fields that every person has, and so cannot be custom ones. */
const RESERVED = [
  'id',
  'email',
  'username',
  'handle',
  'name',
  'phone',
  'status',
  'external_id',
  'access',
  'groups',
  'last_sign_in',
];

/** The custom field that this column fills, or would. */
function customKey({ header, field }: ColumnMapping): string {
  if (field.startsWith(CUSTOM)) return field.slice(CUSTOM.length);
  const words = header.replace(/\[.*/, '').match(/[\p{L}\p{N}]+/gu) ?? [];
  const key = words.join('_').toLowerCase() || 'column';
  return RESERVED.includes(key) ? `source_${key}` : key;
}

/** All that a column can be read as. */
export function fieldChoices(column: ColumnMapping): Choice[] {
  const key = customKey(column);
  return Object.entries({
    ignore: 'Do not import',
    ...SINGLE,
    [CUSTOM + key]: `Custom field: ${key}`,
    status: 'Status',
    enabled: 'Enabled (yes or no)',
    blocked: 'Blocked (yes or no)',
    groups: 'Groups',
    role: 'Role',
    projects: projectTerm('Projects'),
    access: `Access (role@${projectTerm()})`,
    role_flag: 'Has this role (yes or no)',
    until: 'Access ends',
    account_control: 'Active Directory flags',
    object_class: 'Kind of entry',
  }).map(([value, label]) => ({ value, label }));
}

/** Whether a column of this kind says who a row is. */
export const identifies = (field: string) =>
  ['email', 'username', 'login', 'external_id'].includes(field);

/** A remembered choice would keep a single field, so the column that has it is given another. */
export function displace(remembered: ColumnMapping[], field: string): Record<string, string> {
  const holders = remembered.filter((column) => column.field === field && field in SINGLE);
  return Object.fromEntries(holders.map((column) => [column.header, CUSTOM + customKey(column)]));
}

/** The mapping with one column changed. It takes a single field from the column that had it. */
export function remap(mapping: Record<string, string>, header: string, field: string) {
  const kept = Object.entries(mapping).filter(([, other]) => other !== field || !(field in SINGLE));
  return { ...Object.fromEntries(kept), [header]: field };
}
