<!-- @component Gives one person the roles and groups of another. -->
<script lang="ts">
  import type { Ref } from '../../api/generated';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import Checkbox from '../../parts/Checkbox.svelte';

  let { from, to, onclose }: { from: Ref; to: Ref; onclose: () => void } = $props();

  let replace = $state(false);
  const change = new Change('access copy', () => ({ from: from.id, to: to.id, replace }));
</script>

<ChangeDialog
  {change}
  {onclose}
  danger={replace}
  title="Copy access to {to.name}"
  description="{to.name} gets the roles and groups of {from.name}. Ownership is not copied."
  submitLabel={replace ? 'Replace access' : 'Copy access'}
>
  <Checkbox
    label="Replace what {to.name} has"
    hint="Also remove the roles and groups that {from.name} does not have."
    bind:checked={replace}
  />
  {#if change.preview?.change_count === 0}<p class="muted">Nothing would change.</p>{/if}
</ChangeDialog>
