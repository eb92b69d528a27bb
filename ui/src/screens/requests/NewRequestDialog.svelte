<!-- @component Requests access, or approval of an expense. -->
<script lang="ts">
  import type { Request } from '../../api/generated';
  import { useQuery } from '../../api/query.svelte';
  import { session, projectTerm } from '../../app/session.svelte';
  import { Change } from '../../change/change.svelte';
  import { searchProjects } from '../../change/choices';
  import Combobox from '../../parts/Combobox.svelte';
  import DateTimeInput from '../../parts/DateTimeInput.svelte';
  import Dialog from '../../parts/Dialog.svelte';
  import Field from '../../parts/Field.svelte';
  import RadioCards from '../../parts/RadioCards.svelte';
  import { filterByLabel } from '../../parts/search.svelte';
  import Select from '../../parts/Select.svelte';
  import TextArea from '../../parts/TextArea.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import type { Choice } from '../../parts/types';
  import LoadedSection from '../../parts/LoadedSection.svelte';
  import { amountOf, withDecimalPoint } from './request';

  let { onclose, ondone }: { onclose: () => void; ondone: (request: Request) => void } = $props();

  const WHOLE_ORGANISATION: Choice = { value: '', label: 'The whole organisation' };

  let kind = $state<'access' | 'expense'>('access');
  const access = $state({ role: '', until: null as string | null, reason: '' });
  const expense = $state({ title: '', amount: '', currency: '', reference: '' });
  let picked = $state<Choice | null>(null);

  const roles = useQuery('access options', () => ({}));
  const role = $derived(roles.data?.items.find(({ slug }) => slug === access.role));
  const scope = $derived(role?.organisation_wide ? WHOLE_ORGANISATION : picked);
  const money = $derived({
    amount: withDecimalPoint(expense.amount),
    currency: expense.currency.trim(),
  });
  const amountHint = $derived.by(() => {
    const complete = Number(money.amount) > 0 && money.currency.length === 3;
    return (complete && amountOf(money)) || undefined;
  });
  const kinds = $derived([
    { value: 'access' as const, label: 'Access', description: 'A role that you need.' },
    {
      value: 'expense' as const,
      label: 'Expense',
      description: 'Money to be approved.',
      unavailable: session.me?.can_request ? null : 'None of your roles allows it.',
    },
  ]);

  const options = { preview: false, undoable: false };
  const accessChange = new Change(
    'request access',
    () => (scope ? { ...access, project: scope.value || null } : null),
    options,
  );
  const expenseChange = new Change('request expense', () => ({ ...expense, ...money }), options);
  const change = $derived(kind === 'access' ? accessChange : expenseChange);

  // People ask for what they cannot see yet, so whatever is typed can be chosen too.
  async function searchScopes(text: string, signal: AbortSignal): Promise<Choice[]> {
    // Someone who may list no projects can still type a name.
    const seen = await searchProjects(text, signal).catch(() => []);
    if (!text) return [...seen, WHOLE_ORGANISATION];
    const listed = seen.some(({ label }) => label.toLowerCase() === text.toLowerCase());
    const typed = {
      value: text,
      label: text,
      description: `The ${projectTerm()} with exactly this name`,
    };
    return [...seen, ...filterByLabel([WHOLE_ORGANISATION], text), ...(listed ? [] : [typed])];
  }

  async function submit() {
    const request = await change.save();
    if (request) ondone(request);
  }
</script>

<Dialog
  title="New request"
  submitLabel="Send request"
  {onclose}
  onsubmit={submit}
  error={change.error}
  unavailable={kind === 'access' && !scope ? 'Choose a role, and where you need it.' : null}
>
  <RadioCards label="Kind" hideLabel options={kinds} columns={2} bind:value={kind} />
  {#if kind === 'access'}
    <LoadedSection query={roles}>
      {#snippet children({ items })}
        <Field label="Role" hint={role?.description ?? undefined} error={change.errorFor('role')}>
          <Select
            required
            placeholder="Choose a role"
            options={items.map(({ slug, name }) => ({ value: slug, label: name }))}
            bind:value={access.role}
          />
        </Field>
      {/snippet}
    </LoadedSection>
    <Field
      label="Where"
      hint={role?.organisation_wide
        ? `This role reaches every ${projectTerm()}.`
        : `For ${projectTerm('a project')} that is not listed, type its exact name.`}
      error={change.errorFor('project')}
    >
      <Combobox
        search={searchScopes}
        disabled={role?.organisation_wide}
        bind:value={() => scope, (choice) => (picked = choice ?? null)}
      />
    </Field>
    <Field label="Until" optional error={change.errorFor('until')}>
      <DateTimeInput bind:value={access.until} />
    </Field>
    <Field label="Why" error={change.errorFor('reason')}>
      <TextArea required rows={2} bind:value={access.reason} />
    </Field>
  {:else}
    <Field label="Title" error={change.errorFor('title')}>
      <TextInput required bind:value={expense.title} />
    </Field>
    <Field label="Amount" hint={amountHint} error={change.errorFor('amount')}>
      <TextInput required inputmode="decimal" bind:value={expense.amount} />
    </Field>
    <Field label="Currency" hint="Three letters, such as EUR." error={change.errorFor('currency')}>
      <TextInput required maxlength={3} bind:value={expense.currency} />
    </Field>
    <Field label="Reference" optional error={change.errorFor('reference')}>
      <TextInput bind:value={expense.reference} />
    </Field>
  {/if}
</Dialog>
