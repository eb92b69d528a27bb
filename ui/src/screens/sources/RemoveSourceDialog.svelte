<!-- @component Removes a source, with or without the access that it gave. -->
<script lang="ts">
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import { formatCount } from '../../parts/format';
  import KeepAccess from './KeepAccess.svelte';
  import type { Source } from './sources';

  let { source, onclose }: { source: Source; onclose: () => void } = $props();

  let keep = $state(false);
  const change = new Change('source delete', () => ({ source: source.id, keep_access: keep }));
</script>

<ChangeDialog
  {change}
  {onclose}
  danger
  title="Remove the source {source.name}?"
  description="Its links go. People keep their accounts, details and status, and its groups stay."
  submitLabel="Remove source"
>
  <p>
    It is linked to {formatCount(source.people, 'person', 'people')}, and gives
    {formatCount(source.grants, 'role')} and
    {formatCount(source.group_members, 'place in a group', 'places in groups')}.
  </p>
  <KeepAccess bind:keep />
</ChangeDialog>
