// What can be done to one person. Each task is a dialog.
import type { PersonActions, PersonDetail } from '../../api/generated';
import { missingPermission } from '../../app/session.svelte';
import type { MenuEntry } from '../../parts/types';

export type StatusTask = 'suspend' | 'activate' | 'deactivate' | 'delete' | 'restore';
export type ConfirmedTask =
  'promote' | 'demote' | 'transfer_ownership' | 'reset_two_factor' | 'cancel_offboarding';
/** The tasks that also work on a selection. */
export type BulkTask = StatusTask | 'give_access' | 'add_to_group' | 'invite';
export type Task =
  | BulkTask
  | ConfirmedTask
  | 'edit'
  | 'set_start'
  | 'set_password'
  | 'reset_link'
  | 'offboard'
  | 'erase';
export type StartTask = (task: Task, person: PersonDetail) => void;

/** Of two opposites, such as suspend and activate, only the one that would change something is listed. */
export function menuOf(person: PersonDetail, start: StartTask): MenuEntry[] {
  const { status, actions } = person;
  const item = (
    task: Task,
    label: string,
    action: keyof PersonActions,
    otherReason?: string | null,
  ) => ({
    label: `${label}…`,
    onselect: () => start(task, person),
    unavailable: actions[action].reason ?? otherReason,
    danger: task === 'delete' || task === 'erase',
  });
  if (status === 'deleted')
    return [item('restore', 'Restore', 'restore'), item('erase', 'Erase for good', 'erase')];

  const entries: (MenuEntry | false)[] = [
    item('edit', 'Edit', 'edit'),
    item('give_access', 'Give access', 'change_access'),
    'separator',
    status !== 'active' && item('activate', 'Activate', 'activate'),
    status !== 'suspended' && item('suspend', 'Suspend', 'suspend'),
    status !== 'inactive' && item('deactivate', 'Deactivate', 'deactivate'),
    item('set_start', person.starts_at ? 'Change start date' : 'Set a start date', 'set_start'),
    item('offboard', 'Offboard', 'offboard'),
    'separator',
    !person.has_password &&
      item('invite', 'Invite', 'credentials', missingPermission('user:create', 'invite people')),
    item('set_password', 'Set password', 'credentials'),
    item('reset_link', 'Make a reset link', 'credentials'),
    item(
      'reset_two_factor',
      'Reset two-factor',
      'credentials',
      person.two_factor ? null : 'They have not set it up.',
    ),
    'separator',
    person.superadmin
      ? item('demote', 'Demote from superadmin', 'demote')
      : item('promote', 'Promote to superadmin', 'promote'),
    item('transfer_ownership', 'Transfer ownership', 'transfer_ownership'),
    'separator',
    item('delete', 'Delete', 'delete'),
  ];
  return entries.filter((entry) => entry !== false);
}
