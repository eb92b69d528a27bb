// The time zones to choose from.
import { filterByLabel } from '../../parts/search.svelte';
import type { Choice } from '../../parts/types';

const ZONES = [...new Set(['UTC', ...Intl.supportedValuesOf('timeZone')])];

export const zoneChoice = (zone: string): Choice => ({
  value: zone,
  label: zone.replaceAll('_', ' '),
});

function isZone(timeZone: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat('en', { timeZone }));
  } catch {
    return false;
  }
}

/** Browsers list some zones only by an old name (Calcutta, Kiev), but know the present one too. */
function unlistedZones(text: string): string[] {
  const name = text.replace(/\b[a-z]/g, (letter) => letter.toUpperCase()).replaceAll(' ', '_');
  const areas = new Set(ZONES.map((zone) => zone.slice(0, zone.indexOf('/') + 1)));
  return [...areas].map((area) => area + name).filter((zone) => zone.includes('/') && isZone(zone));
}

export function searchZones(text: string): Choice[] {
  const listed = filterByLabel(ZONES.map(zoneChoice), text.replaceAll('_', ' '));
  return listed.length ? listed : unlistedZones(text).map(zoneChoice);
}
