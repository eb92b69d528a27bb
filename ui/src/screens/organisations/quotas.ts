import type { Organisation, ProjectWord, Quotas } from '../../api/generated';
import { formatNumber } from '../../parts/format';
import { PROJECT_WORDS } from '../settings/organisation';

export const quotaKinds = (
  word: ProjectWord = 'project',
): { key: keyof Quotas; label: string }[] => [
  { key: 'people', label: 'People' },
  { key: 'projects', label: `${PROJECT_WORDS[word]}s` },
  { key: 'keys', label: 'Keys' },
];

/** "12 of 50"; without a quota, "12" and then `unlimited`. */
export function describeUsage({ usage, quotas }: Organisation, key: keyof Quotas, unlimited = '') {
  const most = quotas[key];
  return formatNumber(usage[key] ?? 0) + (most === null ? unlimited : ` of ${formatNumber(most)}`);
}

export const isFull = ({ usage, quotas }: Organisation, key: keyof Quotas) =>
  (usage[key] ?? 0) >= (quotas[key] ?? Infinity);
