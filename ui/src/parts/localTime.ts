// Timestamps to and from the local time that people type.

const pad = (part: number, length = 2) => String(part).padStart(length, '0');

/** An RFC 3339 timestamp as `YYYY-MM-DD HH:MM` in the system's time zone. */
export function toLocalText(timestamp: string): string {
  const at = new Date(timestamp);
  const day = `${pad(at.getFullYear(), 4)}-${pad(at.getMonth() + 1)}-${pad(at.getDate())}`;
  return `${day} ${pad(at.getHours())}:${pad(at.getMinutes())}`;
}

/** The reverse of `toLocalText`; null for a day or time that does not exist. */
export function fromLocalText(text: string, defaultTime: string): string | null {
  const match = /^(\d{4})-(\d\d?)-(\d\d?)(?:[ T]+(\d\d?:\d\d))?$/.exec(text.trim());
  if (!match) return null;
  const [, year, month, day, time = defaultTime] = match;
  const local = `${year}-${pad(Number(month))}-${pad(Number(day))} ${time.padStart(5, '0')}`;
  const at = new Date(local.replace(' ', 'T'));
  if (Number.isNaN(at.getTime())) return null;
  const timestamp = at.toISOString().replace('.000Z', 'Z');
  // Date rolls 30 February over into March.
  return toLocalText(timestamp) === local ? timestamp : null;
}
