// A person's fields, as a form holds them.
import type { Person, PersonDetail, SourceRef } from '../../api/generated';
import type { Input } from '../../api/types';

export const BUILT_IN_FIELDS = [
  { key: 'name', label: 'Name' },
  { key: 'email', label: 'E-mail' },
  { key: 'username', label: 'Username' },
  { key: 'phone', label: 'Phone' },
  { key: 'external_id', label: 'External id' },
] as const;

/** Built-in and custom fields together. The directory keeps their keys apart. */
export type Values = Record<string, string | undefined>;

export interface PersonForm {
  values: Values;
  /** Custom fields that nobody has yet. */
  added: { key: string; value: string }[];
}

const builtIn = (key: string) => BUILT_IN_FIELDS.find((field) => field.key === key);

export const isCustom = (key: string) =>
  !builtIn(key) && !['id', 'status', 'last_sign_in', 'handle', 'groups'].includes(key);

export function fieldLabel(key: string): string {
  return builtIn(key)?.label ?? key.charAt(0).toUpperCase() + key.slice(1).replaceAll('_', ' ');
}

export function valuesOf(person: Person): Values {
  const own = BUILT_IN_FIELDS.map(({ key }) => [key, person[key] ?? '']);
  return { ...Object.fromEntries(own), ...person.fields };
}

/** Safe for a custom field with a name such as `constructor`. */
export function valueIn(values: Values, key: string): string {
  const value = values[key];
  return typeof value === 'string' ? value : '';
}

export function differingKeys(before: Values, after: Values): string[] {
  return Object.keys({ ...before, ...after }).filter(
    (key) => valueIn(before, key) !== valueIn(after, key).trim(),
  );
}

/** What the form changes, or null if nothing differs. */
export function editOf(
  { values, added }: PersonForm,
  before: Values = {},
): Input<'user create'> | null {
  const changed = differingKeys(before, values).map((key): [string, string] => [
    key,
    valueIn(values, key),
  ]);
  const fresh = added.filter(({ value }) => value.trim()).map(({ key, value }) => [key, value]);
  if (!changed.length && !fresh.length) return null;
  return {
    ...Object.fromEntries(changed.filter(([key]) => builtIn(key))),
    fields: Object.fromEntries([...changed.filter(([key]) => !builtIn(key)), ...fresh]),
  };
}

/** The source that gave a field, or the status, its present value. */
export function sourceOf({ field_sources }: PersonDetail, key: string): SourceRef | undefined {
  return Object.hasOwn(field_sources, key) ? field_sources[key] : undefined;
}

/** Words that a password must not be built from. */
export function personalWords(
  person: Pick<Person, 'name' | 'email' | 'username'> | Values,
): string[] {
  return [person.name, person.email, person.username].flatMap((text) => text || []);
}
