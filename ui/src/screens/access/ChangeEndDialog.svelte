<!-- @component Changes when a grant ends. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { Holding, Ref } from '../../api/generated';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import EndField from './EndField.svelte';
  import { titleOf } from './holdings';

  let { holder, holding, onclose }: { holder: Ref; holding: Holding; onclose: () => void } =
    $props();

  let until = $state(untrack(() => holding.until));
  const change = new Change('grant add', () =>
    until === holding.until
      ? null
      : { holder: holder.id, role: holding.role.slug, project: holding.project?.id, until },
  );
</script>

<ChangeDialog
  {change}
  {onclose}
  size="sm"
  title="Change when it ends"
  description="{holder.name} holds {titleOf(holding)}. Leave the time empty for no end."
>
  <EndField bind:value={until} error={change.errorFor('until')} />
</ChangeDialog>
