<!-- @component Edits a rule that applies to some records, or hides fields. -->
<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import Trash from '@lucide/svelte/icons/trash-2';
  import type { FieldNames, Permission } from '../../api/generated';
  import Button from '../../parts/Button.svelte';
  import Field from '../../parts/Field.svelte';
  import IconButton from '../../parts/IconButton.svelte';
  import MultiCombobox from '../../parts/MultiCombobox.svelte';
  import { filterByLabel } from '../../parts/search.svelte';
  import type { Choice } from '../../parts/types';
  import { matchPermissions, permissionChoice, RESERVED } from './catalogue';
  import ConditionRow from './ConditionRow.svelte';
  import { newCondition, type DraftRule } from './rules';

  interface Props {
    rule: DraftRule;
    number: number;
    permissions: Permission[];
    fields: FieldNames | undefined;
    onremove: () => void;
  }

  let { rule = $bindable(), number, permissions, fields, onremove }: Props = $props();

  const fieldList = $props.id();
  const custom = $derived(fields?.custom ?? []);
  const known = $derived([...(fields?.built_in ?? []), ...custom]);
  const asChoice = (value: string): Choice => ({ value, label: value });
  const valuesOf = (chosen: Choice[]) => chosen.map(({ value }) => value);

  const searchPermissions = (text: string): Choice[] =>
    matchPermissions(permissions, text).map((permission) => ({
      ...permissionChoice(permission),
      unavailable: permission.reserved ? RESERVED : null,
    }));

  // Rolebook does not know an application's fields, so whatever is typed is a choice too.
  const searchFields = (text: string) =>
    filterByLabel([...new Set([text, ...known])].filter(Boolean).map(asChoice), text);
</script>

<div class="card stack" role="group" aria-label="Rule {number}">
  <div class="row">
    <h3 class="grow">Rule {number}</h3>
    <IconButton size="sm" icon={Trash} label="Remove rule {number}" onclick={onremove} />
  </div>
  <Field label="Allows">
    <MultiCombobox
      search={searchPermissions}
      value={rule.allow.map(asChoice)}
      onchange={(chosen) => (rule.allow = valuesOf(chosen))}
    />
  </Field>
  <div class="stack tight">
    <p class="label">
      {rule.where.length ? 'On records where all of this is true' : 'On every record'}
    </p>
    {#each rule.where as condition, index (condition)}
      <ConditionRow
        bind:condition={() => condition, (next) => (rule.where[index] = next)}
        number={index + 1}
        {fieldList}
        {custom}
        onremove={() => rule.where.splice(index, 1)}
      />
    {/each}
    <div>
      <Button size="sm" variant="ghost" icon={Plus} onclick={() => rule.where.push(newCondition())}>
        Add condition
      </Button>
    </div>
    <datalist id={fieldList}>
      {#each known as field (field)}<option value={field}></option>{/each}
    </datalist>
  </div>
  <Field label="Hidden fields" optional hint="Choose a field, or type its name and press Enter.">
    <MultiCombobox
      search={searchFields}
      value={rule.hide.map(asChoice)}
      onchange={(chosen) => (rule.hide = valuesOf(chosen))}
    />
  </Field>
</div>

<style>
  .label {
    font-weight: 500;
  }
</style>
