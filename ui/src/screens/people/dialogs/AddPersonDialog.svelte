<!-- @component Adds a person, with an invitation, a password or neither. -->
<script lang="ts">
  import type { CreatedPerson } from '../../../api/generated';
  import { Change } from '../../../change/change.svelte';
  import ChangeDialog from '../../../change/ChangeDialog.svelte';
  import Preview from '../../../change/Preview.svelte';
  import Banner from '../../../parts/Banner.svelte';
  import Button from '../../../parts/Button.svelte';
  import DateTimeInput from '../../../parts/DateTimeInput.svelte';
  import Field from '../../../parts/Field.svelte';
  import RadioCards from '../../../parts/RadioCards.svelte';
  import type { Choice } from '../../../parts/types';
  import HandoutDialog from '../../invitations/HandoutDialog.svelte';
  import NewPassword from '../../sign-in/NewPassword.svelte';
  import { editOf, personalWords, type PersonForm } from '../fields';
  import PersonFields from './PersonFields.svelte';
  import StatusDialog from './StatusDialog.svelte';

  let { onclose }: { onclose: () => void } = $props();

  type SignInMethod = 'invite' | 'password' | 'neither';
  const SIGN_IN_METHODS: Choice<SignInMethod>[] = [
    { value: 'invite', label: 'Invite them', description: 'Pending until they choose a password.' },
    { value: 'password', label: 'Set a password', description: 'You pass it on yourself.' },
    { value: 'neither', label: 'Not yet', description: 'Active, but with no password.' },
  ];

  let form = $state<PersonForm>({ values: {}, added: [] });
  let method = $state<SignInMethod>('invite');
  let startsAt = $state<string | null>(null);
  let password = $state('');
  let invited = $state.raw<CreatedPerson>();
  let restoring = $state<string>();

  const login = $derived(form.values.email?.trim() || form.values.username?.trim() || '');
  const input = $derived(
    login && !invited
      ? { ...editOf(form), starts_at: startsAt, invite: method === 'invite' }
      : null,
  );

  // The preview goes without the password, and does not showError about an address that is half typed.
  const dryRun = new Change('user create', () => input);
  const change = new Change(
    'user create',
    () => input && (method === 'password' ? { ...input, password } : input),
    { preview: false },
  );
  const deleted = $derived(
    [change.problem, dryRun.problem].find((problem) => problem?.code === 'deleted'),
  );
</script>

{#if invited}
  <HandoutDialog title="Invited {invited.label}" handouts={[invited]} {onclose} />
{:else}
  <ChangeDialog
    {change}
    {onclose}
    size="lg"
    title="Add a person"
    description="An e-mail address or a username is enough."
    submitLabel="Add person"
    ondone={(person) => (method === 'invite' ? (invited = person) : onclose())}
  >
    {#if deleted?.restore}
      <Banner tone="warning">
        A deleted person has this address or username. Restoring them keeps their history.
        {#snippet actions()}
          <Button size="sm" onclick={() => (restoring = String(deleted.restore))}>Restore</Button>
        {/snippet}
      </Banner>
    {/if}
    <PersonFields bind:form errorFor={(...fields) => change.errorFor(...fields)} />
    <Field
      label="Starts on"
      optional
      hint={startsAt ? 'Until then they are pending, and their roles allow nothing.' : undefined}
      error={change.errorFor('starts_at', 'at')}
    >
      <DateTimeInput edge="start" bind:value={startsAt} />
    </Field>
    <RadioCards
      label="How they sign in"
      options={SIGN_IN_METHODS}
      columns={3}
      bind:value={method}
    />
    {#if method === 'password'}
      <NewPassword
        bind:value={password}
        label="Password"
        personal={personalWords(form.values)}
        error={change.errorFor('password')}
      />
    {/if}
    <Preview preview={dryRun.preview} pending={dryRun.previewing} />
  </ChangeDialog>
{/if}

{#if restoring}
  <StatusDialog
    action="restore"
    selection={{ people: [restoring] }}
    holderName={login}
    onclose={() => (restoring = undefined)}
    ondone={onclose}
  />
{/if}
