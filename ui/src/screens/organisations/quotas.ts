// The kinds of quota, and usage against them.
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
  const quota = quotas[key];
  return (
    formatNumber(usage[key] ?? 0) + (quota === null ? unlimited : ` of ${formatNumber(quota)}`)
  );
}

export const isFull = ({ usage, quotas }: Organisation, key: keyof Quotas) =>
  (usage[key] ?? 0) >= (quotas[key] ?? Infinity);
