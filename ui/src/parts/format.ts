// Numbers, dates and lists as text.

const number = new Intl.NumberFormat();
const date = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium' });
const time = new Intl.DateTimeFormat(undefined, { timeStyle: 'short' });
const dateTime = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });
const relative = new Intl.RelativeTimeFormat(undefined, { numeric: 'auto' });
// Lists sit inside English sentences.
const list = new Intl.ListFormat('en-GB');

type Timestamp = string | number | Date;

export function formatTimestamp(format: Intl.DateTimeFormat, timestamp: Timestamp): string {
  const parsed = new Date(timestamp);
  return Number.isNaN(parsed.getTime()) ? String(timestamp) : format.format(parsed);
}

export const formatNumber = (value: number) => number.format(value);
export const formatDate = (timestamp: Timestamp) => formatTimestamp(date, timestamp);
export const formatTime = (timestamp: Timestamp) => formatTimestamp(time, timestamp);
export const formatDateTime = (timestamp: Timestamp) => formatTimestamp(dateTime, timestamp);
export const formatList = (items: string[]) => list.format(items);

/** "1 person", "1,200 people". */
export function formatCount(count: number, one: string, many = `${one}s`): string {
  return `${formatNumber(count)} ${count === 1 ? one : many}`;
}

export function formatMoney(amount: number, currency: string): string {
  try {
    return amount.toLocaleString(undefined, { style: 'currency', currency });
  } catch {
    // Intl refuses a currency code that is not three letters.
    return `${formatNumber(amount)} ${currency}`;
  }
}

const UNITS: [unit: Intl.RelativeTimeFormatUnit, minutes: number, limit: number][] = [
  ['minute', 1, 60],
  ['hour', 60, 24],
  ['day', 60 * 24, 30],
];

/** "5 minutes ago" or "in 3 days"; beyond a month, the date. */
export function formatRelative(timestamp: Timestamp, now = Date.now()): string {
  const minutesAway = (new Date(timestamp).getTime() - now) / 60_000;
  if (Math.abs(minutesAway) < 1) return relative.format(0, 'second');
  for (const [unit, minutes, limit] of UNITS) {
    const amount = Math.round(minutesAway / minutes);
    if (Math.abs(amount) < limit) return relative.format(amount, unit);
  }
  return formatDate(timestamp);
}
