<!-- @component Removes a single sign-on provider, with or without the roles that it gave. -->
<script lang="ts">
  import type { Provider } from '../../api/generated';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import KeepAccess from '../sources/KeepAccess.svelte';

  let { provider, onclose }: { provider: Provider; onclose: () => void } = $props();

  let keep = $state(false);
  const change = new Change(
    'provider delete',
    () => ({ provider: provider.slug, keep_access: keep }),
    { undoable: false },
  );
</script>

<ChangeDialog
  {change}
  {onclose}
  danger
  title="Remove {provider.name}?"
  description="Nobody can sign in through it any more, and its client secret is forgotten. People keep their accounts."
  submitLabel="Remove provider"
>
  <KeepAccess bind:keep />
</ChangeDialog>
