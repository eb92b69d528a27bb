<!-- @component Makes a source forget a person. -->
<script lang="ts">
  import type { Link } from '../../../api/generated';
  import { Change } from '../../../change/change.svelte';
  import ChangeDialog from '../../../change/ChangeDialog.svelte';
  import Checkbox from '../../../parts/Checkbox.svelte';

  let { link, onclose }: { link: Link; onclose: () => void } = $props();

  const { person, source } = $derived(link);
  let keep = $state(false);
  const change = new Change('link remove', () => ({
    source: source.id,
    who: person.id,
    keep_access: keep,
  }));
</script>

<ChangeDialog
  {change}
  {onclose}
  danger
  title="Remove the link of {person.name} to {source.name}?"
  description={source.kind === 'sso'
    ? 'The provider forgets which of its accounts is theirs. Their account here stays.'
    : 'The source forgets them, and may match them anew if it lists them again. Their account stays.'}
  submitLabel="Remove link"
>
  <Checkbox
    label="Keep the roles and groups that it gave"
    hint="They then count as given by hand."
    bind:checked={keep}
  />
</ChangeDialog>
