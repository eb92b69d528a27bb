<!-- @component Deletes a role, with a replacement if it is in use. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { Role } from '../../api/generated';
  import { useQuery } from '../../api/query.svelte';
  import { navigate } from '../../app/router.svelte';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import Field from '../../parts/Field.svelte';
  import Select from '../../parts/Select.svelte';

  let { role, onclose }: { role: Role; onclose: () => void } = $props();

  let inUse = $state(untrack(() => role.holder_count > 0));
  let replacement = $state<string | null>(null);
  const grantable = useQuery('access options', () => ({}));
  const options = $derived([
    { value: 'member', label: 'Nothing: they only lose this role' },
    ...(grantable.data?.items ?? [])
      .filter(({ slug }) => slug !== role.slug)
      .map(({ slug, name }) => ({ value: slug, label: name })),
  ]);
  const change = new Change('role delete', () =>
    inUse && !replacement ? null : { role: role.slug, replacement },
  );

  // Bots, empty groups and ended grants use a role without counting as its holders.
  $effect(() => {
    if (change.problem?.code === 'replacement_required') inUse = true;
  });

  function leave() {
    onclose();
    navigate('/roles', {}, { replace: true });
  }
</script>

<ChangeDialog
  {change}
  {onclose}
  ondone={leave}
  danger
  title="Delete {role.name}?"
  submitLabel="Delete role"
>
  <p>
    {#if replacement && replacement !== 'member'}
      Its replacement takes its place in other roles and in open invitations.
    {:else}
      Roles that inherit it lose its permissions, and open invitations no longer carry it.
    {/if}
    Open requests for it are cancelled, and keys that are capped to it are revoked.
  </p>
  {#if inUse}
    <Field
      label="What its holders get instead"
      hint="In the same place, and until the same date."
      error={change.errorFor('replacement')}
    >
      <Select required {options} placeholder="Choose…" bind:value={replacement} />
    </Field>
  {/if}
</ChangeDialog>
