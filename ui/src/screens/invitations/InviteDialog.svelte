<!-- @component Invites people, with the access that they start with. -->
<script lang="ts">
  import type { Issued } from '../../api/generated';
  import type { Input } from '../../api/types';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import Field from '../../parts/Field.svelte';
  import { formatCount } from '../../parts/format';
  import Select from '../../parts/Select.svelte';
  import TextArea from '../../parts/TextArea.svelte';
  import AccessPicker from '../access/AccessPicker.svelte';
  import { addressesIn } from './addresses';
  import HandoutDialog from './HandoutDialog.svelte';

  type Invite = Input<'invite create'>;

  interface Props {
    /** Without it, the dialog asks for addresses. */
    selection?: Pick<Invite, 'people' | 'matching' | 'except'>;
    holderName?: string;
    onclose: () => void;
  }

  let { selection, holderName, onclose }: Props = $props();

  const LIFETIMES = [1, 7, 14, 30, 90].map((days) => ({
    value: String(days),
    label: formatCount(days, 'day'),
  }));

  let typed = $state('');
  let access = $state<NonNullable<Invite['access']>>([]);
  let days = $state('7');
  let issued = $state.raw<Issued[]>();

  const people = $derived(addressesIn(typed));
  const change = new Change('invite create', () =>
    !issued && (selection || people.length)
      ? { ...(selection ?? { people }), access, days: Number(days) }
      : null,
  );
  const count = $derived(change.preview?.invitations.length ?? 0);
</script>

{#if issued}
  <HandoutDialog
    title="Invited {formatCount(issued.length, 'person', 'people')}"
    handouts={issued}
    {onclose}
  />
{:else}
  <ChangeDialog
    {change}
    {onclose}
    title="Invite {holderName ?? 'people'}"
    description="An invitation works once, and lets its holder choose a password."
    submitLabel={count > 1 ? `Invite ${formatCount(count, 'person', 'people')}` : 'Invite'}
    ondone={({ invitations }) => (issued = invitations)}
  >
    {#if !selection}
      <Field
        label="E-mail addresses"
        hint="One or many. Separate them with commas or new lines."
        error={change.errorFor('people')}
      >
        <TextArea bind:value={typed} spellcheck="false" autocapitalize="off" />
      </Field>
    {:else if selection.matching}
      <p class="muted">Those who have a password already, or are blocked, are passed over.</p>
    {/if}
    <AccessPicker
      bind:value={access}
      optional
      error={change.errorFor('access', 'role', 'project', 'until')}
    />
    {#if access.length}
      <p class="muted small">Someone new is pending, and gains this access when they accept.</p>
    {/if}
    <Field label="Expires after" error={change.errorFor('days')}>
      <Select options={LIFETIMES} bind:value={days} />
    </Field>
  </ChangeDialog>
{/if}
