// A request's state, title and amount in words.
import type { Request, RequestState } from '../../api/generated';
import { formatMoney } from '../../parts/format';
import type { Tone } from '../../parts/types';

export const STATES: Record<RequestState, { label: string; tone: Tone }> = {
  pending: { label: 'Pending', tone: 'warning' },
  approved: { label: 'Approved', tone: 'success' },
  rejected: { label: 'Rejected', tone: 'danger' },
  withdrawn: { label: 'Withdrawn', tone: 'neutral' },
  cancelled: { label: 'Cancelled', tone: 'neutral' },
};

export const titleOf = ({ title, subject }: Request) => title ?? subject;

export const amountOf = ({ amount, currency }: Pick<Request, 'amount' | 'currency'>) =>
  amount && currency ? formatMoney(Number(amount), currency) : null;

/** "12,50" as "12.50". "1,250" could be read in two ways, so it stays as typed and is refused. */
export const withDecimalPoint = (typed: string) =>
  typed.replace(/\s/g, '').replace(/^(\d+),(\d{1,2})$/, '$1.$2');
