// Wording history entries, and grouping them by day.
import type { HistoryEntry } from '../../api/generated';
import { formatDate } from '../../parts/format';

const CHANNELS: Record<string, string> = {
  app: 'in the app',
  cli: 'on the command line',
  api: 'through the API',
  scim: 'through SCIM',
  sso: 'through single sign-on',
  schedule: 'on schedule',
  migration: 'during an upgrade',
};

/** "Ana Abara in the app". */
export function byline({ actor, via }: Pick<HistoryEntry, 'actor' | 'via'>): string {
  const channel = CHANNELS[via];
  // The system is already named after its channel: "The command line".
  const named = channel?.endsWith(actor.toLowerCase().replace(/^the /, ' ')) ?? true;
  return named ? actor : `${actor} ${channel}`;
}

/** Runs of items from one local day, in their order. */
export function byDay<Item extends { at: string }>(items: Item[], now = new Date()) {
  const yesterday = new Date(now.getFullYear(), now.getMonth(), now.getDate() - 1);
  const names = { [formatDate(now)]: 'Today', [formatDate(yesterday)]: 'Yesterday' };
  const days: { name: string; items: Item[] }[] = [];
  for (const item of items) {
    const date = formatDate(item.at);
    const name = names[date] ?? date;
    const last = days.at(-1);
    if (last?.name === name) last.items.push(item);
    else days.push({ name, items: [item] });
  }
  return days;
}
