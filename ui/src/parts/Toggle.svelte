<!-- @component What Checkbox and Switch share: a native checkbox with its label and note. -->
<script lang="ts" module>
  export interface ToggleProps {
    label: string;
    checked?: boolean;
    hideLabel?: boolean;
    hint?: string;
    unavailable?: string | null;
    onchange?: (checked: boolean) => void;
  }
</script>

<script lang="ts">
  import { tooltip } from './tooltip';

  let {
    kind,
    label,
    checked = $bindable(),
    mixed = false,
    hideLabel = false,
    hint,
    unavailable,
    onchange,
  }: ToggleProps & { kind: 'checkbox' | 'switch'; mixed?: boolean } = $props();

  const id = $props.id();
  const note = $derived(unavailable || hint);

  function change({ currentTarget: input }: { currentTarget: HTMLInputElement }) {
    const next = mixed || input.checked;
    checked = next;
    onchange?.(next);
    // A click alters both, even when the owner keeps its state.
    input.checked = Boolean(checked);
    input.indeterminate = mixed;
  }
</script>

<div class="toggle" class:unavailable>
  <span class="target {kind}" {@attach tooltip(hideLabel ? unavailable : null)}>
    <input
      {id}
      type="checkbox"
      role={kind === 'switch' ? 'switch' : undefined}
      {checked}
      indeterminate={mixed}
      aria-label={hideLabel ? label : undefined}
      aria-disabled={unavailable ? true : undefined}
      aria-describedby={note ? `${id}-note` : undefined}
      onclick={(event) => unavailable && event.preventDefault()}
      onchange={change}
    />
    <span class="mark"></span>
  </span>
  <div class="text" hidden={hideLabel}>
    {#if !hideLabel}<label for={id}>{label}</label>{/if}
    {#if note}<p id="{id}-note" class="muted small">{note}</p>{/if}
  </div>
</div>

<style>
  .toggle {
    display: flex;
    align-items: flex-start;
    gap: var(--space-1);
    min-width: 0;
  }
  .target {
    position: relative;
    display: grid;
    flex: none;
    place-items: center;
    min-width: 24px;
    height: 24px;
  }
  input {
    position: absolute;
    inset: 0;
    width: 100%;
    height: 100%;
    opacity: 0;
    cursor: pointer;
  }
  .text {
    min-width: 0;
    padding-top: 2px;
    overflow-wrap: anywhere;
  }
  .mark {
    display: grid;
    width: 16px;
    height: 16px;
    border: 1px solid var(--border-control);
    border-radius: var(--radius-sm);
    background: var(--bg);
    pointer-events: none;
  }
  input:is(:checked, :indeterminate) + .mark {
    border-color: var(--accent);
    background: var(--accent);
  }
  input:focus-visible + .mark {
    outline: 2px solid var(--accent-text);
    outline-offset: 1px;
  }
  .checkbox :is(:checked, :indeterminate) + .mark::after {
    content: '';
    background: var(--on-accent);
    clip-path: polygon(14% 54%, 24% 44%, 41% 61%, 76% 23%, 86% 33%, 41% 81%);
    forced-color-adjust: none;
  }
  .checkbox input:indeterminate + .mark::after {
    clip-path: inset(6px 3px);
  }
  .switch {
    margin-right: var(--space-1);
  }
  .switch .mark {
    width: 28px;
    padding: 2px;
    border-radius: 8px;
  }
  .switch .mark::after {
    content: '';
    width: 10px;
    border-radius: 50%;
    background: var(--border-control);
    transition: translate 0.1s;
    forced-color-adjust: none;
  }
  .switch :checked + .mark::after {
    background: var(--on-accent);
    translate: 12px;
  }
  .unavailable {
    color: var(--text-muted);
  }
  .unavailable .mark {
    opacity: 0.45;
  }
  .unavailable input {
    cursor: not-allowed;
  }
  @media (forced-colors: active) {
    .mark {
      --on-accent: CanvasText;
    }
  }
</style>
