// Shortening a list of names for a sentence.
import type { Ref } from '../../api/generated';
import { formatCount, formatList } from '../../parts/format';

/** "Ana, Ben, Cy and 4 others". */
export function summariseNames(subjects: Ref[], max: number): string {
  const rest = subjects.length > max ? [formatCount(subjects.length - max, 'other')] : [];
  return formatList([...subjects.slice(0, max).map(({ name }) => name), ...rest]);
}
