// The organisation's time zone, in which its days begin and end.
import { session } from '../app/session.svelte';
import { formatTimestamp } from './format';

const VIEWERS_ZONE = new Intl.DateTimeFormat().resolvedOptions().timeZone;
const DAY_MS = 86_400_000;
/** Further off than this, a date needs its year. */
const NEAR_DAYS = 300;

// Making a format is slow, and a grid asks for thousands.
const formats = new Map<string, Intl.DateTimeFormat>();

function formatFor(options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  const timeZone = session.me?.organisation?.time_zone;
  const key = JSON.stringify([timeZone, options]);
  let format = formats.get(key);
  if (!format) {
    try {
      format = new Intl.DateTimeFormat(undefined, { ...options, timeZone });
    } catch {
      // An old web view may not know a new zone's name.
      format = new Intl.DateTimeFormat(undefined, options);
    }
    formats.set(key, format);
  }
  return format;
}

/** Its IANA name, as this browser spells it. */
export const organisationZone = () => formatFor({ dateStyle: 'medium' }).resolvedOptions().timeZone;

/** Its name, unless the viewer is in it too. */
export function foreignZone(): string | null {
  if (organisationZone() === VIEWERS_ZONE) return null;
  return session.me?.organisation?.time_zone.replaceAll('_', ' ') ?? null;
}

/** The day of a start or an end, which is the one that was picked wherever the viewer is. */
export const formatDay = (timestamp: string) =>
  formatTimestamp(formatFor({ dateStyle: 'medium' }), timestamp);

/** For a narrow column: "3 Jan" while the year goes without saying, and "in 2031" beyond that. */
export function formatNearDay(timestamp: string): string {
  const at = new Date(timestamp);
  const isNear = Math.abs(at.getTime() - Date.now()) <= NEAR_DAYS * DAY_MS;
  return isNear
    ? formatFor({ day: 'numeric', month: 'short' }).format(at)
    : `in ${formatFor({ year: 'numeric' }).format(at)}`;
}

/** The day and time of a start or an end. */
export const formatDayTime = (timestamp: string) =>
  formatTimestamp(formatFor({ dateStyle: 'medium', timeStyle: 'short' }), timestamp);

/** As `formatDayTime`, with the zone if the viewer is in another. */
export function formatMoment(timestamp: string): string {
  const zone = foreignZone();
  return formatDayTime(timestamp) + (zone ? ` (${zone})` : '');
}
