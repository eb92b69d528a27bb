// What the shell shows over any page. `Overlays` draws it.
import type { InvitationToMe, SavedConnection, ShellCommand } from '../api/generated';
import { problemOf, type Output } from '../api/types';
import { runShell } from './connection.svelte';

type ShellDialog =
  | { name: 'about' | 'new-directory' | 'add-server' | 'restore' | 'reset-demo' }
  | { name: 'forget'; saved: SavedConnection }
  | { name: 'invitation'; invitation: InvitationToMe }
  | { name: 'joined'; accepted: Output<'invite accept'> }
  | { name: 'failure'; title: string; message: string };

const SHOW_WORK_AFTER_MS = 300;

class Overlays {
  dialog = $state.raw<ShellDialog | null>(null);
  palette = $state(false);
  /** A file is being dragged over the window. */
  hovering = $state(false);
  /** What the app is busy with, once that has taken a while. */
  work = $state<string | null>(null);
}

export const overlays = new Overlays();

/** A command that has no form of its own to show its progress and its failure in. */
async function runShellCommand(command: ShellCommand, failure: string, work: string | null = null) {
  const timer = setTimeout(() => (overlays.work = work), SHOW_WORK_AFTER_MS);
  try {
    await runShell(command);
  } catch (thrown) {
    overlays.dialog = { name: 'failure', title: failure, message: problemOf(thrown).message };
  } finally {
    clearTimeout(timer);
    overlays.work = null;
  }
}

export const openFile = () =>
  runShellCommand({ command: 'open_file' }, 'The file could not be opened');

export const openDemo = ({ reset = false } = {}) =>
  runShellCommand(
    { command: 'open_demo', reset },
    'The demo could not be opened',
    'Preparing the demo',
  );

export const openSaved = ({ location, name }: SavedConnection) =>
  runShellCommand(
    { command: 'switch', location },
    `${name} could not be opened`,
    `Opening ${name}`,
  );

export const closeConnection = () =>
  runShellCommand({ command: 'close' }, 'It could not be closed');

export const viewAs = (role: string) =>
  runShellCommand({ command: 'view_as', role }, `The demo cannot be seen as ${role}`);
