// Slugs proposed from names.
import { foldCaseAndAccents } from './text';

/** "Café Nord" as "cafe-nord". Empty if the name has no Latin letter or digit. */
export function slugOf(name: string): string {
  const plain = foldCaseAndAccents(name).slice(0, 48);
  return (plain.match(/[a-z0-9]+/g) ?? []).join('-');
}

export function unusedSlug(wanted: string, taken: string[]): string {
  let slug = wanted;
  for (let number = 2; taken.includes(slug); number++) slug = `${wanted}-${number}`;
  return slug;
}
