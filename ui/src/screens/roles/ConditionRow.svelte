<!-- @component Edits one condition of a rule: field, operator and values. -->
<script lang="ts">
  import Braces from '@lucide/svelte/icons/braces';
  import Minus from '@lucide/svelte/icons/minus';
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import type { Operator } from '../../api/generated';
  import Button from '../../parts/Button.svelte';
  import IconButton from '../../parts/IconButton.svelte';
  import Menu from '../../parts/Menu.svelte';
  import Select from '../../parts/Select.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import { OPERATORS, readValue, type DraftCondition } from './rules';

  interface Props {
    condition: DraftCondition;
    number: number;
    /** The id of the datalist that suggests fields. */
    fieldList: string;
    /** People's custom fields. Without them, no placeholders are offered. */
    custom?: string[];
    onremove: () => void;
  }

  let { condition = $bindable(), number, fieldList, custom, onremove }: Props = $props();

  const operators = (Object.keys(OPERATORS) as Operator[]).map((value) => ({
    value,
    label: OPERATORS[value],
  }));
  const isList = $derived(condition.op === 'in');
  const shown = $derived(isList ? condition.values : condition.values.slice(0, 1));

  const placeholders = (index: number) =>
    [...new Set(['id', 'email', 'handle', 'name', ...(custom ?? [])])].map((field) => {
      const label = `\${user.${field}}`;
      return { label, onselect: () => (condition.values[index] = label) };
    });
</script>

<div class="condition" role="group" aria-label="Condition {number}">
  <TextInput aria-label="Field" placeholder="Field" list={fieldList} bind:value={condition.field} />
  <Select aria-label="Operator" options={operators} bind:value={condition.op} />
  <div class="stack tight">
    {#each shown as value, index (index)}
      <div class="row">
        <TextInput
          aria-label={isList ? `Value ${index + 1}` : 'Value'}
          placeholder="Value"
          bind:value={
            () => String(value), (text) => (condition.values[index] = readValue(text, condition))
          }
        />
        {#if custom}<Menu
            label="Use a field of the holder"
            icon={Braces}
            items={placeholders(index)}
          />{/if}
        {#if shown.length > 1}
          <IconButton
            icon={Minus}
            label="Remove value {index + 1}"
            onclick={() => condition.values.splice(index, 1)}
          />
        {/if}
      </div>
    {/each}
    {#if isList}
      <div>
        <Button size="sm" variant="ghost" icon={Plus} onclick={() => condition.values.push('')}>
          Add value
        </Button>
      </div>
    {/if}
  </div>
  <IconButton icon={X} label="Remove condition {number}" onclick={onremove} />
</div>

<style>
  .condition {
    display: grid;
    grid-template-columns: minmax(0, 2fr) 112px minmax(0, 3fr) auto;
    align-items: start;
    gap: var(--space-2);
  }
</style>
