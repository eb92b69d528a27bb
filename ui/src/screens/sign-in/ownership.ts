// Whose an invitation or reset code is.
import type { CodeInfo } from '../../api/generated';
import { session } from '../../app/session.svelte';

/** Whether a code is for whoever is signed in. */
export function isMine({ login }: CodeInfo): boolean {
  return login !== null && [session.me?.email, session.me?.username].includes(login);
}
