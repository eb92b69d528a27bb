<!-- @component The fields that creating and editing a group share. -->
<script lang="ts" module>
  import type { DraftCondition } from '../roles/rules';

  export interface GroupForm {
    name: string;
    description: string;
    /** With any, it is a rule group. */
    where: DraftCondition[];
  }
</script>

<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import { useQuery } from '../../api/query.svelte';
  import { can, missingPermission } from '../../app/session.svelte';
  import Button from '../../parts/Button.svelte';
  import Field from '../../parts/Field.svelte';
  import RadioCards from '../../parts/RadioCards.svelte';
  import TextArea from '../../parts/TextArea.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import ConditionRow from '../roles/ConditionRow.svelte';
  import { finishedConditions, newCondition } from '../roles/rules';
  import RuleMatches from './RuleMatches.svelte';

  interface Props {
    form: GroupForm;
    errorFor: (field: string) => string | undefined;
  }

  let { form = $bindable(), errorFor }: Props = $props();

  const MAX_CONDITIONS = 20;
  /** People edit their own name and phone, so a rule cannot read those. */
  const BUILT_IN = ['email', 'username', 'external_id'];

  const fieldList = $props.id();
  const fields = useQuery('user fields', () => (can('user:read') ? {} : null));
  const kinds = $derived([
    { value: 'hand', label: 'Chosen by hand', description: 'You add people and other groups.' },
    {
      value: 'rule',
      label: 'By a rule',
      description: 'People join and leave as their fields change.',
      unavailable: missingPermission('user:read', 'see people’s fields'),
    },
  ]);

  /** Kept, so that switching there and back loses nothing. */
  let setAside: DraftCondition[] = [];
  function choose(kind: string | null | undefined) {
    if (kind === 'hand') [setAside, form.where] = [form.where, []];
    else form.where = setAside.length ? setAside : [newCondition()];
  }

  // Claims the rule's errors before the rule is drawn, so that they do not show twice.
  // svelte-ignore state_referenced_locally
  errorFor('where');
</script>

<div class="row">
  <Field label="Name" error={errorFor('name')}>
    <TextInput bind:value={form.name} />
  </Field>
  <Field label="Description" optional error={errorFor('description')}>
    <TextArea rows={1} bind:value={form.description} />
  </Field>
</div>
<RadioCards
  label="Members"
  options={kinds}
  columns={2}
  bind:value={() => (form.where.length ? 'rule' : 'hand'), choose}
/>
{#if form.where.length}
  <div class="stack tight" role="group" aria-labelledby="{fieldList}-label">
    <p id="{fieldList}-label" class="label">Everyone for whom all of this is true</p>
    {#each form.where as condition, index (condition)}
      <ConditionRow
        bind:condition={() => condition, (next) => (form.where[index] = next)}
        number={index + 1}
        {fieldList}
        onremove={() => form.where.splice(index, 1)}
      />
    {/each}
    <div>
      <Button
        size="sm"
        variant="ghost"
        icon={Plus}
        unavailable={form.where.length < MAX_CONDITIONS
          ? null
          : `A rule has ${MAX_CONDITIONS} conditions at most.`}
        onclick={() => form.where.push(newCondition())}
      >
        Add condition
      </Button>
    </div>
    <datalist id={fieldList}>
      {#each [...(fields.data?.custom ?? []), ...BUILT_IN] as field (field)}
        <option value={field}></option>
      {/each}
    </datalist>
    <RuleMatches where={finishedConditions(form.where)} error={errorFor('where')} />
  </div>
{/if}

<style>
  .label {
    font-weight: 500;
  }
</style>
