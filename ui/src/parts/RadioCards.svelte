<!-- @component A choice among cards, each with a description. -->
<script lang="ts" generics="Value extends string">
  import type { Choice } from './types';

  interface Props {
    label: string;
    options: readonly Choice<Value>[];
    value?: Value | null;
    columns?: number;
    hideLabel?: boolean;
    error?: string | null;
    onchange?: (value: Value) => void;
  }

  let {
    label,
    options,
    value = $bindable(),
    columns = 1,
    hideLabel = false,
    error,
    onchange,
  }: Props = $props();
  const id = $props.id();
</script>

<fieldset aria-describedby={error ? `${id}-error` : undefined}>
  <legend class:visually-hidden={hideLabel}>{label}</legend>
  <div class="cards" style:grid-template-columns="repeat({columns}, minmax(0, 1fr))">
    {#each options as option (option.value)}
      {@const note = option.unavailable || option.description}
      <label class:chosen={option.value === value} class:unavailable={option.unavailable}>
        <input
          type="radio"
          name={id}
          value={option.value}
          disabled={Boolean(option.unavailable)}
          bind:group={value}
          onchange={() => onchange?.(option.value)}
        />
        <span class="text grow">
          <span class="name">{option.label}</span>
          {#if note}<span class="muted small">{note}</span>{/if}
        </span>
        {#if option.icon}<span class="muted"><option.icon size={16} /></span>{/if}
      </label>
    {/each}
  </div>
  {#if error}<p id="{id}-error" class="small" role="alert">{error}</p>{/if}
</fieldset>

<style>
  fieldset {
    position: relative;
  }
  legend {
    margin-bottom: var(--space-1);
    font-weight: 500;
  }
  .cards {
    display: grid;
    gap: var(--space-2);
  }
  label {
    display: flex;
    gap: var(--space-2);
    padding: var(--space-2) var(--space-3);
    border: 1px solid var(--border-strong);
    border-radius: var(--radius);
    cursor: pointer;
  }
  label:hover {
    background: var(--bg-hover);
  }
  label.chosen {
    border-color: var(--accent);
    background: var(--accent-soft);
  }
  label.unavailable {
    border-color: var(--border);
    background: none;
    color: var(--text-muted);
    cursor: not-allowed;
  }
  input {
    flex: none;
    width: 16px;
    height: 16px;
    margin-top: 2px;
    border: 1px solid var(--border-control);
    border-radius: 50%;
    appearance: none;
    background: var(--bg);
  }
  input:checked {
    border: 5px solid var(--accent);
    background: var(--on-accent);
  }
  input:disabled {
    opacity: 0.45;
  }
  .text {
    display: grid;
    align-content: start;
    overflow-wrap: anywhere;
  }
  .name {
    font-weight: 500;
  }
  p {
    margin-top: var(--space-1);
    color: var(--danger);
  }
</style>
