<!-- @component A native select. -->
<script lang="ts" generics="Value extends string">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import type { HTMLSelectAttributes } from 'svelte/elements';
  import { useField } from './field';
  import type { Choice } from './types';

  interface Props extends Omit<HTMLSelectAttributes, 'value' | 'onchange' | 'class'> {
    value?: Value | null;
    options: readonly Choice<Value>[];
    /** Shown until something is chosen. */
    placeholder?: string;
    /** As wide as its options, for a toolbar. */
    compact?: boolean;
    onchange?: (value: Value) => void;
  }

  let {
    value = $bindable(),
    options,
    placeholder,
    compact = false,
    onchange,
    ...rest
  }: Props = $props();
  const field = useField();

  function choose(next: string) {
    value = next as Value;
    onchange?.(value);
  }
</script>

<div class="select" class:compact>
  <select
    class="control"
    {...field()}
    {...rest}
    value={value ?? ''}
    onchange={(event) => choose(event.currentTarget.value)}
  >
    {#if placeholder}<option value="" disabled>{placeholder}</option>{/if}
    {#each options as option (option.value)}
      <option value={option.value} disabled={Boolean(option.unavailable)}>
        {option.unavailable ? `${option.label} (${option.unavailable})` : option.label}
      </option>
    {/each}
  </select>
  <span class="arrow"><ChevronDown size={14} /></span>
</div>

<style>
  .select {
    position: relative;
    min-width: 0;
  }
  .compact {
    flex: none;
    width: fit-content;
    max-width: 180px;
  }
  select {
    display: block;
    height: var(--control-height);
    padding-right: 28px;
    overflow: hidden;
    appearance: none;
    white-space: nowrap;
  }
  .compact select {
    border-color: var(--border-strong);
  }
  .arrow {
    position: absolute;
    inset: 0 var(--space-2) 0 auto;
    display: flex;
    align-items: center;
    color: var(--text-muted);
    pointer-events: none;
  }
</style>
