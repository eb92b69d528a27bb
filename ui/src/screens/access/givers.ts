// Words for the sources that give fields, roles and places in groups.
import type { GroupPlace, SourceKind, SourceRef } from '../../api/generated';
import { formatList } from '../../parts/format';

const KINDS: Record<SourceKind, { label: string; nextTime: string }> = {
  file: { label: 'file', nextTime: 'at its next import' },
  scim: { label: 'SCIM', nextTime: 'when it next sends it' },
  sso: { label: 'single sign-on', nextTime: 'at their next sign-in' },
};

type Source = Pick<SourceRef, 'name' | 'kind'>;

/** "hr (file)" */
export const sourceLabel = ({ name, kind }: Source) => `${name} (${KINDS[kind].label})`;

export const overwriteWarning = ({ name, kind }: Source) =>
  `${name} will overwrite this ${KINDS[kind].nextTime}.`;

/** "By hand and from hr (file)" */
export function describeGivers({
  by_hand,
  by_rule,
  sources,
}: Pick<GroupPlace, 'by_hand' | 'by_rule' | 'sources'>): string {
  const text = formatList([
    ...(by_rule ? ['by its rule'] : []),
    ...(by_hand ? ['by hand'] : []),
    ...sources.map((source) => `from ${sourceLabel(source)}`),
  ]);
  return text.charAt(0).toUpperCase() + text.slice(1);
}
