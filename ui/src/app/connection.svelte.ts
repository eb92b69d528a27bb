// Keeps `session` true, and leaves nothing of one person, connection or organisation to the next.
import { call } from '../api/backend';
import { desktop, isDesktop } from '../api/desktop';
import type { Problem, ShellCommand, ShellState } from '../api/generated';
import { setOrganisation } from '../api/http';
import { queryClient } from '../api/query.svelte';
import { problemOf } from '../api/types';
import { undoing } from '../change/perform.svelte';
import { dismissToast, shownToasts } from '../parts/toast.svelte';
import { dropped } from '../screens/import/dropped.svelte';
import { findIdentity, rememberOrganisation, type Identity } from './identity';
import { navigate, route } from './router.svelte';
import { session } from './session.svelte';

const ENDED = 'Your sign-in has expired or was ended. Sign in again.';

class Connection {
  /** False until it is known who is signed in, if anyone. */
  known = $state(false);
  /** Why nothing can be shown. */
  problem = $state.raw<Problem | null>(null);
  /** Why a browser is back at the sign-in page. */
  signOutNotice = $state<string | null>(null);
  /** Differs for each person, persona, connection and organisation; screens start afresh with it. */
  key = $state('');
}

export const connection = new Connection();

let running: ShellCommand[] = [];
let newest: Promise<void> | undefined;
let signingOut = false;
/** The connection and organisation that the address is about. */
let addressOwner: string | undefined;

/** The desktop app is between two states, and nothing that it says now is worth showing. */
export const isShellBusy = () => running.length > 0;

const differs = (one: unknown, other: unknown) => JSON.stringify(one) !== JSON.stringify(other);

function goHome() {
  // A code is still to be used after signing in or out.
  if (route.segments[0] !== 'code') navigate('/overview', {}, { replace: true });
}

function clearSessionState() {
  queryClient.clear();
  session.offline = null;
  undoing.revision = null;
  dropped.file = null;
  // An Undo names a revision, which means something else in another directory.
  for (const { id, action } of shownToasts()) if (action) dismissToast(id);
}

function applyIdentity({ shell, me, problem }: Identity) {
  const { location, persona } = shell?.current ?? {};
  const before = session.shell?.current;
  const stillOpen = !shell?.current?.problem && location === before?.location;
  // A connection that falters must not take the screen, and what is typed in it, away.
  if (problem && problem.code !== 'not_active' && session.me && stillOpen) return;

  if (me) connection.signOutNotice = null;
  else if (session.me && !isDesktop && !signingOut) connection.signOutNotice = ENDED;

  const key = JSON.stringify([location, persona, me?.id, me?.organisation?.id]);
  if (key !== connection.key) clearSessionState();
  if (me) {
    const here = JSON.stringify([location, me.organisation?.id]);
    if (addressOwner && addressOwner !== here) goHome();
    addressOwner = here;
    // Named even while it is their only one, so that joining a second disturbs nothing.
    if (!isDesktop) setOrganisation(me.organisation?.id ?? null);
  }
  if (differs(shell, session.shell)) session.shell = shell;
  if (differs(me, session.me)) session.me = me;
  connection.key = key;
  connection.problem = problem;
  connection.known = true;
}

/** Asks again what is open and who is signed in. It never fails, and a slow answer never replaces a newer one. */
export function reloadSession(): Promise<void> {
  const reload: Promise<void> = findIdentity().then((identity) => {
    if (newest !== reload) return newest;
    if (!isShellBusy()) applyIdentity(identity);
  });
  return (newest = reload);
}

/** Gives the desktop app a command, and brings `session` up to date whether or not it fails. */
export async function runShell(request: ShellCommand): Promise<ShellState> {
  // The app does one thing at a time, and would wait minutes for a browser that was abandoned.
  const waiting = running.some(({ command }) => command === 'sign_in_with_provider');
  running = [...running, request];
  try {
    if (waiting) await desktop.shell({ command: 'cancel_sign_in' });
    return await desktop.shell(request);
  } finally {
    running = running.filter((other) => other !== request);
    await reloadSession();
  }
}

export async function chooseOrganisation(organisation: string) {
  if (isDesktop) {
    await runShell({ command: 'choose_organisation', organisation });
  } else {
    rememberOrganisation(organisation);
    await reloadSession();
  }
}

async function signOutOfBrowser() {
  signingOut = true;
  try {
    await call('auth logout', {}).catch((thrown) => {
      if (problemOf(thrown).code !== 'unauthenticated') throw thrown;
    });
    await reloadSession();
  } finally {
    signingOut = false;
  }
}

/** The demo has no sign-in to come back through, so it is closed instead. */
export async function signOut() {
  if (isDesktop) await runShell({ command: session.isDemo ? 'close' : 'sign_out' });
  else await signOutOfBrowser();
  goHome();
}
