// A review's scopes, verdicts and progress in words.
import type { Review, ReviewItem } from '../../api/generated';
import { formatNumber } from '../../parts/format';

export const HOLDER_KINDS = { person: null, group: 'Group', bot: 'Bot' };

export const scopeOf = ({ project }: ReviewItem) => project?.name ?? 'Whole organisation';

export const verdictOf = ({ verdict }: ReviewItem) =>
  verdict ? { keep: 'Keep', revoke: 'Revoke' }[verdict] : 'Undecided';

export const progressOf = ({ grants, undecided }: Review) =>
  `${formatNumber(grants - undecided)} of ${formatNumber(grants)} decided`;

export const verdictCountsOf = ({ kept, revoked, undecided }: Review) =>
  `${formatNumber(kept)} to keep, ${formatNumber(revoked)} to revoke, ${formatNumber(undecided)} undecided`;
