<!-- @component Creates a key, and shows it once. -->
<script lang="ts">
  import { useQuery } from '../../api/query.svelte';
  import type { Output } from '../../api/types';
  import { session } from '../../app/session.svelte';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import Warnings from '../../change/Warnings.svelte';
  import Banner from '../../parts/Banner.svelte';
  import CopyField from '../../parts/CopyField.svelte';
  import Dialog from '../../parts/Dialog.svelte';
  import Field from '../../parts/Field.svelte';
  import { formatMoment } from '../../parts/zone';
  import Select from '../../parts/Select.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import EndField from '../access/EndField.svelte';
  import { roleChoice } from '../access/holdings';

  let { who, onclose }: { who: string; onclose: () => void } = $props();

  let name = $state('');
  let role = $state('');
  let until = $state<string | null>(null);
  let created = $state.raw<Output<'key create'>>();

  const isMine = $derived(who === session.me?.id);
  const reach = $derived(
    session.isServer ? `It works in ${session.me?.organisation?.name} only, and never` : 'It never',
  );

  const options = useQuery('access options', () => ({}));
  // A cap gives nothing, so any role will do.
  const caps = $derived((options.data?.items ?? []).map((option) => roleChoice(option, null)));
  const change = new Change(
    'key create',
    () => (name.trim() ? { who, name, role: role || undefined, until } : null),
    { undoable: false, showsWarnings: true },
  );
</script>

{#if created}
  <Dialog title="Copy the key for {created.name}" cancelLabel="Done" {onclose}>
    {#if created.token}
      <CopyField label="Key" value={created.token} secret />
    {:else}
      <Banner tone="warning">
        The key was made, but the reply that held it was lost. Revoke it and make another.
      </Banner>
    {/if}
    <p>
      {created.expires_at
        ? `It expires on ${formatMoment(created.expires_at)}.`
        : 'It does not expire.'}
    </p>
    <Warnings warnings={created.warnings} />
  </Dialog>
{:else}
  <ChangeDialog
    {change}
    {onclose}
    title="New key"
    description="{reach} does more than its holder may. It is not asked for a two-factor code, so keep it secret."
    submitLabel="Create key"
    ondone={(key) => (created = key)}
  >
    <Field label="Name" hint="What it is for." error={change.errorFor('name')}>
      <TextInput bind:value={name} />
    </Field>
    <Field
      label="Cap to a role"
      optional
      hint="The key then does only what this role may, too."
      error={change.errorFor('role')}
    >
      <Select options={[{ value: '', label: 'No cap' }, ...caps]} bind:value={role} />
    </Field>
    <EndField label="Expires" bind:value={until} error={change.errorFor('until')} />
    {#if !isMine}
      <p class="muted small">
        If your own authority over this bot has an end date, the key ends then too.
      </p>
    {:else if session.me?.superadmin && !role}
      <p class="muted small">
        Without a cap it acts as a superadmin{session.isServer
          ? ' while this server has only one organisation'
          : ''}, but cannot restore a backup or change SSO or mail settings.
      </p>
    {/if}
  </ChangeDialog>
{/if}
