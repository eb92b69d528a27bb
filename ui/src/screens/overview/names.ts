import type { Ref } from '../../api/generated';
import { formatCount, formatList } from '../../parts/format';

/** "Ana, Ben, Cy and 4 others". */
export function someNames(subjects: Ref[], most: number): string {
  const rest = subjects.length > most ? [formatCount(subjects.length - most, 'other')] : [];
  return formatList([...subjects.slice(0, most).map(({ name }) => name), ...rest]);
}
