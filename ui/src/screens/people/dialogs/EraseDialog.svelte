<!-- @component An erasure, and afterwards the copies that it could not reach. -->
<script lang="ts" generics="N extends 'user erase' | 'history erase'">
  import type { Outcome } from '../../../api/generated';
  import { useQuery } from '../../../api/query.svelte';
  import type { Input } from '../../../api/types';
  import { session } from '../../../app/session.svelte';
  import { Change } from '../../../change/change.svelte';
  import ChangeDialog from '../../../change/ChangeDialog.svelte';
  import Warnings from '../../../change/Warnings.svelte';
  import Dialog from '../../../parts/Dialog.svelte';
  import ReplaceBackupsDialog from '../../settings/ReplaceBackupsDialog.svelte';

  interface Props {
    name: N;
    input: Input<N>;
    title: string;
    description: string;
    onclose: () => void;
  }

  let { name, input, onclose, ...dialog }: Props = $props();

  let erased = $state.raw<Outcome>();
  let replacing = $state(false);

  // svelte-ignore state_referenced_locally
  const change = new Change(name, () => (erased ? null : input), {
    showsWarnings: true,
    altersHistory: true,
  });
  const backups = useQuery('backups list', () => (session.me?.superadmin ? {} : null));
  const backupCount = $derived(backups.data?.total ?? 0);
</script>

{#if replacing}
  <ReplaceBackupsDialog count={backupCount} {onclose} />
{:else if erased}
  <Dialog
    title="Erased, but copies may be left"
    cancelLabel="Done"
    submitLabel="Replace automatic backups…"
    onsubmit={backupCount ? () => (replacing = true) : undefined}
    {onclose}
  >
    <Warnings warnings={erased.warnings} />
  </Dialog>
{:else}
  <ChangeDialog
    {...dialog}
    {change}
    {onclose}
    danger
    submitLabel="Erase for good"
    ondone={(outcome) => (erased = outcome)}
  />
{/if}
