// Timestamps to and from what people type, which is in the organisation's time zone.
import { CalendarDateTime, fromDate, toCalendarDateTime } from '@internationalized/date';
import { organisationZone } from './zone';

/** Whether a bare date means its first moment or its last second. */
export type DayEdge = 'start' | 'end';

const TYPED = /^([1-9]\d{3})-(\d\d?)-(\d\d?)(?:[ T]+(\d\d?):(\d\d))?$/;

const pad = (part: string) => part.padStart(2, '0');

const wallClock = (at: Date) =>
  toCalendarDateTime(fromDate(at, organisationZone())).toString().slice(0, 16).replace('T', ' ');

/** An RFC 3339 timestamp as `YYYY-MM-DD HH:MM`, or as a bare date if that means the same. */
export function toLocalText(timestamp: string, edge: DayEdge): string {
  const at = new Date(timestamp);
  // An address may hold a bare date, or anything.
  if (TYPED.test(timestamp) || Number.isNaN(at.getTime())) return timestamp;
  const text = wallClock(at);
  const day = text.slice(0, 10);
  return Date.parse(fromLocalText(day, edge) ?? '') === at.getTime() ? day : text;
}

/** The reverse of `toLocalText`; null for a day or time that does not exist. */
export function fromLocalText(text: string, edge: DayEdge): string | null {
  const match = TYPED.exec(text.trim());
  if (!match) return null;
  const [, year = '', month = '', day = '', hour = '', minute = ''] = match;
  const local = new CalendarDateTime(+year, +month, +day, +hour, +minute);
  const zone = organisationZone();
  let at = local.toDate(zone);
  // 30 February, and an hour that the clocks skip, come back as something else.
  const typed = `${year}-${pad(month)}-${pad(day)} ${hour && `${pad(hour)}:${minute}`}`;
  if (!wallClock(at).startsWith(typed)) return null;
  if (!hour && edge === 'end') at = new Date(local.add({ days: 1 }).toDate(zone).getTime() - 1000);
  return at.toISOString();
}
