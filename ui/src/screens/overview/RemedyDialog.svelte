<!-- @component Confirms a remedy that needs no further input. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { FindingKind, Ref } from '../../api/generated';
  import type { ChangeName } from '../../api/types';
  import { projectTerm } from '../../app/session.svelte';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import { summariseNames } from './names';

  let { kind, subjects, onclose }: { kind: FindingKind; subjects: Ref[]; onclose: () => void } =
    $props();

  function prepare() {
    const id = subjects[0]?.id ?? '';
    const names = summariseNames(subjects, 20);
    switch (kind) {
      case 'unused_keys':
        return {
          change: new Change<ChangeName>('key revoke', () => ({ id }), { undoable: false }),
          title: `Revoke ${names}?`,
          description: 'Whatever uses this key stops working at once. This cannot be undone.',
          submitLabel: 'Revoke key',
          danger: true,
        };
      case 'stale_grants':
        return {
          change: new Change<ChangeName>('project clear-stale', () => ({ project: id })),
          title: `Remove the grants on ${names}?`,
          description: `They allow nothing while the ${projectTerm()} is archived. If it is reopened, they do not come back.`,
          submitLabel: 'Remove grants',
          danger: true,
        };
      default:
        return {
          change: new Change<ChangeName>('org update', () => ({ admins_need_two_factor: true })),
          title: 'Require two-factor of admins?',
          description: `${names} can do nothing here until they have set it up.`,
          submitLabel: 'Require two-factor',
        };
    }
  }

  const remedy = untrack(prepare);
</script>

<ChangeDialog {...remedy} {onclose}>
  {#if remedy.change.preview}<p>History will read: {remedy.change.preview.summary}</p>{/if}
</ChangeDialog>
