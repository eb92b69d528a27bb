// Accepting an invitation to another organisation while signed in.
import { call } from '../api/backend';
import type { Input } from '../api/types';
import { toast } from '../parts/toast.svelte';
import { chooseOrganisation, reloadSession } from './connection.svelte';
import { overlays } from './overlays.svelte';
import { navigate } from './router.svelte';
import { session } from './session.svelte';

/** Joins and opens the organisation, and tells what joining has ended. */
export async function acceptInvitation(input: Input<'invite accept'>) {
  const invitations = session.me?.invitations ?? [];
  const accepted = await call('invite accept', input);
  // The code is given once. In the address it outlasts a closed dialog, a reload and a sign-out.
  if (accepted.token) navigate(['code', accepted.token], {}, { replace: true });
  const endedSomething = accepted.password_ended || accepted.warnings.length > 0;
  overlays.dialog = endedSomething ? { name: 'joined', accepted } : null;

  await reloadSession();
  const stillOpen = session.me?.invitations.map(({ id }) => id);
  const used = invitations.find(({ id }) => !stillOpen?.includes(id));
  if (used) {
    await chooseOrganisation(used.organisation_id);
    toast(`You have joined ${used.organisation}.`);
  }
  if (!accepted.token) navigate('/overview', {}, { replace: true });
}
