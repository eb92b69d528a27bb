// What each confirmation asks, and the consequence that it names.
import type { ConfirmedTask, StatusTask, Task } from '../tasks';

export const STATUS_WORDING: Record<
  StatusTask,
  { verb: string; consequence: string; danger?: boolean }
> = {
  suspend: {
    verb: 'Suspend',
    consequence:
      'They are signed out everywhere and their keys pause. Activating them brings back the same roles, password and keys.',
    danger: true,
  },
  activate: { verb: 'Activate', consequence: 'Their roles, password and keys work from now on.' },
  deactivate: {
    verb: 'Deactivate',
    consequence:
      'For those who have left. They are signed out everywhere and their keys pause. Their roles stay on record and allow nothing.',
    danger: true,
  },
  delete: {
    verb: 'Delete',
    consequence:
      'They leave the list and lose their keys, pending requests and invitations. History keeps them, and they can be restored.',
    danger: true,
  },
  restore: {
    verb: 'Restore',
    consequence:
      'They come back with the status and roles that they had. Their old keys stay revoked.',
  },
};

interface Confirmation {
  operation:
    | 'user promote'
    | 'user demote'
    | 'org transfer'
    | 'user reset-two-factor'
    | 'user cancel-offboarding';
  question: (name: string) => string;
  consequence: string;
  verb: string;
  danger?: boolean;
  /** No Undo is offered. */
  final?: boolean;
}

export const CONFIRMATIONS: Record<ConfirmedTask, Confirmation> = {
  promote: {
    operation: 'user promote',
    question: (name) => `Make ${name} a superadmin?`,
    consequence:
      'A superadmin can do everything, including changing sign-in and mail settings and restoring backups.',
    verb: 'Promote',
  },
  demote: {
    operation: 'user demote',
    question: (name) => `Demote ${name}?`,
    consequence: 'They stop being a superadmin, and keep their other roles.',
    verb: 'Demote',
    danger: true,
  },
  transfer_ownership: {
    operation: 'org transfer',
    question: (name) => `Make ${name} the owner?`,
    consequence:
      'There is one owner, who can do everything here. The present owner becomes an account admin.',
    verb: 'Transfer ownership',
    danger: true,
  },
  reset_two_factor: {
    operation: 'user reset-two-factor',
    question: (name) => `Reset two-factor for ${name}?`,
    consequence:
      'Their authenticator and recovery codes stop working. A password alone signs them in until they set it up again.',
    verb: 'Reset two-factor',
    danger: true,
    final: true,
  },
  cancel_offboarding: {
    operation: 'user cancel-offboarding',
    question: (name) => `Keep ${name} on?`,
    consequence: 'Their leaving date is removed, and their access goes on.',
    verb: 'Remove the date',
  },
};

export const isConfirmed = (task: Task): task is ConfirmedTask => task in CONFIRMATIONS;
