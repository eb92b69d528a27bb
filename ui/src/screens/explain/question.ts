// What is being asked, as the address holds it.
import { route, setQuery } from '../../app/router.svelte';

type RecordRow = [field: string, value: string];

export const choose = (name: string, value: string | undefined) =>
  setQuery({ [name]: value }, { replace: false });

export const recordRows = (): RecordRow[] => [...new URLSearchParams(route.query.record)];

export const setRecordRows = (rows: RecordRow[]) =>
  setQuery({ record: new URLSearchParams(rows).toString() });

/** Null until a permission is chosen. */
export function question() {
  const { permission, project } = route.query;
  const rows = recordRows()
    .map(([field, value]): RecordRow => [field.trim(), value])
    .filter(([field]) => field);
  const record = rows.length ? Object.fromEntries(rows) : null;
  return permission ? { permission, project, record } : null;
}
