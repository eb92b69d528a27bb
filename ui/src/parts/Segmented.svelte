<!-- @component A choice among a few joined buttons. -->
<script lang="ts" generics="Value extends string">
  import { tooltip } from './tooltip';
  import type { Choice } from './types';

  interface Props {
    label: string;
    options: readonly Choice<Value>[];
    value: Value;
    iconsOnly?: boolean;
    onchange?: (value: Value) => void;
  }

  let { label, options, value = $bindable(), iconsOnly = false, onchange }: Props = $props();
  const name = $props.id();
</script>

<div role="radiogroup" aria-label={label}>
  {#each options as option (option.value)}
    <label
      class:chosen={option.value === value}
      class:unavailable={option.unavailable}
      {@attach tooltip(option.unavailable || (iconsOnly ? option.label : null))}
    >
      <input
        type="radio"
        {name}
        value={option.value}
        disabled={Boolean(option.unavailable)}
        bind:group={value}
        onchange={() => onchange?.(option.value)}
      />
      {#if option.icon}<option.icon size={14} />{/if}
      <span class:visually-hidden={iconsOnly}>{option.label}</span>
      {#if option.unavailable}<span class="visually-hidden">{option.unavailable}</span>{/if}
    </label>
  {/each}
</div>

<style>
  div {
    display: flex;
    flex: none;
    width: fit-content;
    padding: 2px;
    border-radius: var(--radius);
    background: var(--bg-hover);
  }
  label {
    position: relative;
    display: flex;
    align-items: center;
    gap: 6px;
    height: 28px;
    padding: 0 var(--space-2);
    border: 1px solid transparent;
    border-radius: var(--radius-sm);
    color: var(--text-muted);
    font-weight: 500;
    white-space: nowrap;
  }
  label:hover,
  .chosen {
    color: var(--text);
  }
  .chosen {
    border-color: var(--border-control);
    background: var(--bg);
  }
  .unavailable {
    opacity: 0.5;
  }
  label:has(:focus-visible) {
    outline: 2px solid var(--accent-text);
  }
  input {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    opacity: 0;
    cursor: pointer;
  }
  input:disabled {
    cursor: not-allowed;
  }
</style>
