<!-- @component Says why a person cannot sign in, or soon will not, with the way out. -->
<script lang="ts">
  import type { PersonDetail } from '../../../api/generated';
  import { missingPermission } from '../../../app/session.svelte';
  import Banner from '../../../parts/Banner.svelte';
  import Button from '../../../parts/Button.svelte';
  import { formatDate } from '../../../parts/format';
  import { formatMoment } from '../../../parts/zone';
  import type { StartTask, Task } from '../tasks';

  let { person, start }: { person: PersonDetail; start: StartTask } = $props();

  const BLOCKED: Partial<Record<PersonDetail['status'], string>> = {
    pending: 'Not set up yet, or waiting for an admin.',
    suspended: 'Suspended. Their roles allow nothing for now.',
    inactive: 'Has left. Their roles allow nothing.',
  };
  const startsAt = $derived(person.status === 'pending' ? person.starts_at : null);
  const blocked = $derived(BLOCKED[person.status]);
</script>

{#snippet notice(text: string, task: Task, label: string, unavailable: string | null)}
  <Banner tone="warning">
    {text}
    {#snippet actions()}
      <Button size="sm" {unavailable} onclick={() => start(task, person)}>{label}</Button>
    {/snippet}
  </Banner>
{/snippet}

{#if person.erased}
  <Banner>This person's data was erased for good.</Banner>
{:else if person.deleted_at}
  {@render notice(
    `Deleted on ${formatDate(person.deleted_at)}.`,
    'restore',
    'Restore',
    person.actions.restore.reason,
  )}
{:else if startsAt}
  {@render notice(
    `Starts on ${formatMoment(startsAt)}. Until then their roles allow nothing.`,
    'set_start',
    'Change date',
    person.actions.set_start.reason,
  )}
{:else if blocked}
  {@render notice(blocked, 'activate', 'Activate', person.actions.activate.reason)}
{/if}
{#if person.leaves_at && person.status !== 'inactive'}
  {@render notice(
    `Leaves on ${formatMoment(person.leaves_at)}.`,
    'cancel_offboarding',
    'Cancel leaving',
    missingPermission('user:status', 'change statuses'),
  )}
{/if}
