// Sources and their doubtful matches, in words.
import type { RowQuestion, SourceKind } from '../../api/generated';
import type { Input, Item } from '../../api/types';

export type Source = Item<'source list'>;
export type Link = Item<'link list'>;
/** What a stored question and an import's question have in common. */
export type Doubt = Omit<RowQuestion, 'row'>;
export type Answer = Input<'question answer'>['answer'];

export const KINDS: Record<SourceKind, string> = {
  file: 'File',
  scim: 'SCIM client',
  sso: 'Single sign-on',
};

export function describeKind({ kind, name, client }: Source): string {
  return client && client.name !== name ? `${KINDS[kind]}, as ${client.name}` : KINDS[kind];
}

export const ANSWERS: Record<Answer, { label: string; consequence: (doubt: Doubt) => string }> = {
  same_person: {
    label: 'The same person',
    consequence: ({ person, external_id }) =>
      `${person.name} keeps their account and access, and takes these details and the id ${external_id}.`,
  },
  someone_else: {
    label: 'Someone else',
    consequence: ({ person }) =>
      `Makes a new account. ${person.name} keeps theirs, but gives up the address, username or id that the two share.`,
  },
};

/** What to call whoever the source means. */
export const statedName = ({ name, email, username, external_id }: Doubt) =>
  name ?? email ?? username ?? external_id;
