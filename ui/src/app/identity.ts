// Finding out what is open and who is signed in to it.
import { call } from '../api/backend';
import { desktop, isDesktop } from '../api/desktop';
import type { Code, Me, Problem, ShellState } from '../api/generated';
import { setOrganisation } from '../api/http';
import { problemOf } from '../api/types';
import { readStored, store } from './stored';

export interface Identity {
  shell: ShellState | null;
  me: Me | null;
  /** Why it is not known who is signed in. */
  problem: Problem | null;
}

const STORAGE_KEY = 'rolebook.organisation';
const SIGNED_OUT: Code[] = ['unauthenticated', 'not_initialised'];

/** Sets the organisation of a browser's requests, now and at its next visit. */
export function rememberOrganisation(id: string | null) {
  setOrganisation(id);
  store(STORAGE_KEY, id ?? '');
}

export function recallOrganisation() {
  setOrganisation(readStored(STORAGE_KEY) || null);
}

/** `leave` lets go of an organisation that they no longer belong to. */
async function fetchMe(leave: () => unknown): Promise<Me> {
  try {
    return await call('me', {});
  } catch (thrown) {
    if (problemOf(thrown).code !== 'not_found') throw thrown;
    await leave();
    return call('me', {});
  }
}

async function inBrowser(): Promise<Identity> {
  try {
    let me = await fetchMe(() => rememberOrganisation(null));
    const first = me.organisations.find(({ suspended }) => !suspended) ?? me.organisations[0];
    if (first && !me.organisation) {
      setOrganisation(first.id);
      me = await call('me', {});
    }
    return { shell: null, me, problem: null };
  } catch (thrown) {
    const problem = problemOf(thrown);
    return { shell: null, me: null, problem: SIGNED_OUT.includes(problem.code) ? null : problem };
  }
}

async function onDesktop(): Promise<Identity> {
  let shell = await desktop.shell({ command: 'state' });
  if (!shell.current?.signed_in)
    return { shell, me: null, problem: shell.current?.problem ?? null };
  const organisation = shell.current.organisation ?? '';
  try {
    // Asked for one that they have left, the app opens another.
    const me = await fetchMe(async () => {
      shell = await desktop.shell({ command: 'choose_organisation', organisation });
    });
    return { shell, me, problem: null };
  } catch (thrown) {
    // The app may have learnt from this very call that the sign-in is over.
    shell = await desktop.shell({ command: 'state' });
    return { shell, me: null, problem: shell.current?.signed_in ? problemOf(thrown) : null };
  }
}

export function findIdentity(): Promise<Identity> {
  const found = isDesktop ? onDesktop() : inBrowser();
  return found.catch((thrown) => ({ shell: null, me: null, problem: problemOf(thrown) }));
}
