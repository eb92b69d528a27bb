<!-- @component Adds an account to an organisation without an invitation. -->
<script lang="ts">
  import { call } from '../../api/backend';
  import type { Account } from '../../api/generated';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import Combobox from '../../parts/Combobox.svelte';
  import Field from '../../parts/Field.svelte';
  import type { Choice } from '../../parts/types';

  let { account, onclose }: { account: Account; onclose: () => void } = $props();

  let chosen = $state<Choice | null>(null);
  const change = new Change(
    'account join',
    () => chosen && { who: account.id, organisation: chosen.value },
    { undoable: false },
  );

  async function searchOrganisations(search: string, signal: AbortSignal): Promise<Choice[]> {
    const { items } = await call('org list', { search, limit: 20 }, { signal });
    return items.map(({ id, name, slug }) => ({
      value: id,
      label: name,
      description: slug,
      unavailable: account.organisations.some((joined) => joined.id === id)
        ? 'A member already.'
        : null,
    }));
  }
</script>

<ChangeDialog
  {change}
  {onclose}
  title="Add {account.label} to an organisation"
  description="They become a member at once, without an invitation."
  submitLabel="Add"
>
  <Field label="Organisation" error={change.errorFor('organisation')}>
    <Combobox search={searchOrganisations} bind:value={chosen} />
  </Field>
</ChangeDialog>
