// Which columns the list shows: the remembered choice, or else as many as fit.
import { projectTerm } from '../../app/session.svelte';
import { readStored, store } from '../../app/stored';
import type { Column, MenuEntry } from '../../parts/types';
import { fieldLabel } from './fields';
import { CUSTOM_PREFIX } from './view';

const STORAGE_KEY = 'rolebook.people.columns';
const NAME = { key: 'name', label: 'Name', width: 200, grow: 3, sortable: true };
const MENU = { key: 'menu', label: 'Actions', actions: true };
/** The checkbox, the row menu, the gutter and a scroll bar. */
const CHROME_WIDTH = 108;
const COLUMNS_BY_PRIORITY = ['role', 'status', 'projects', 'last_sign_in', 'username', 'joined'];

function optionalColumns(customFields: string[]) {
  return [
    { key: 'email', label: 'E-mail', width: 200, grow: 2 },
    { key: 'username', label: 'Username', width: 120, grow: 1 },
    { key: 'role', label: 'Role', width: 130, grow: 1 },
    { key: 'projects', label: projectTerm('Projects'), width: 170, grow: 2 },
    { key: 'status', label: 'Status', width: 104 },
    { key: 'last_sign_in', label: 'Last sign-in', width: 112 },
    { key: 'joined', label: 'Joined', width: 108 },
    { key: 'groups', label: 'Groups', width: 170, grow: 1 },
    { key: 'phone', label: 'Phone', width: 140 },
    ...customFields.map((key) => ({
      key: CUSTOM_PREFIX + key,
      label: fieldLabel(key),
      width: 130,
      grow: 1,
    })),
  ].map((column) => ({ ...column, sortable: true }));
}

function recall(): string[] | null {
  try {
    const stored: unknown = JSON.parse(readStored(STORAGE_KEY) ?? 'null');
    return Array.isArray(stored) ? stored : null;
  } catch {
    // A damaged preference counts as none, and the next choice replaces it.
    return null;
  }
}

let chosen = $state.raw(recall());

function choose(keys: string[] | null) {
  chosen = keys;
  store(STORAGE_KEY, JSON.stringify(keys));
}

function keysThatFit(optional: Column[], width: number): string[] {
  const keys: string[] = [];
  let spare = width - CHROME_WIDTH - NAME.width;
  for (const wanted of COLUMNS_BY_PRIORITY) {
    spare -= optional.find(({ key }) => key === wanted)?.width ?? 0;
    if (spare < 0) break;
    keys.push(wanted);
  }
  return keys;
}

/** The columns for a table of this width, and the menu that changes them. */
export function chooseColumns(
  customFields: string[],
  width: number,
): { columns: Column[]; menu: MenuEntry[] } {
  const optional = optionalColumns(customFields);
  const shown = chosen ?? keysThatFit(optional, width);
  const toggle = (key: string) =>
    choose(shown.includes(key) ? shown.filter((other) => other !== key) : [...shown, key]);
  return {
    columns: [NAME, ...optional.filter(({ key }) => shown.includes(key)), MENU],
    menu: [
      ...optional.map(({ key, label }) => ({
        label,
        checked: shown.includes(key),
        onselect: () => toggle(key),
      })),
      'separator',
      {
        label: 'Fit to the window',
        checked: chosen === null,
        onselect: () => choose(chosen ? null : shown),
      },
    ],
  };
}
