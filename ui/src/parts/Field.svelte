<!-- @component The label, hint and error around a form control. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { provideField } from './field';

  interface Props {
    label: string;
    hint?: string;
    error?: string | null;
    optional?: boolean;
    children: Snippet;
  }

  let { label, hint, error, optional = false, children }: Props = $props();

  const id = $props.id();
  let constraintError = $state('');
  const shownError = $derived(constraintError || error);

  provideField(() => ({
    id,
    'aria-describedby':
      [shownError && `${id}-error`, hint && `${id}-hint`].filter(Boolean).join(' ') || undefined,
    'aria-invalid': shownError ? true : undefined,
  }));

  // Puts the browser's own messages (required, min, pattern) beside the field, not in a bubble.
  function showConstraintError(event: Event) {
    event.preventDefault();
    const control = event.target as HTMLInputElement;
    constraintError = control.validationMessage;
    if (control.form?.querySelector(':invalid:not(fieldset)') === control) control.focus();
  }

  const clearConstraintError = () => (constraintError = '');
</script>

<div
  class="field"
  oninvalidcapture={showConstraintError}
  oninput={clearConstraintError}
  onchange={clearConstraintError}
>
  <div class="row">
    <label for={id}>{label}</label>
    {#if optional}<span class="muted small">Optional</span>{/if}
  </div>
  {@render children()}
  {#if shownError}<p id="{id}-error" class="error small" role="alert">{shownError}</p>{/if}
  {#if hint}<p id="{id}-hint" class="muted small">{hint}</p>{/if}
</div>

<style>
  .field {
    display: flex;
    flex-direction: column;
    gap: var(--space-1);
    min-width: 0;
  }
  :global(.row) > .field {
    flex: 1;
    align-self: flex-start;
  }
  label {
    font-weight: 500;
  }
  .error {
    color: var(--danger);
  }
</style>
