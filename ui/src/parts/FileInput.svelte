<!-- @component A file input for use in a Field. -->
<script lang="ts">
  import { useField } from './field';

  let { file = $bindable(), required = false }: { file?: File; required?: boolean } = $props();
  const field = useField();
</script>

<input
  type="file"
  {required}
  {...field()}
  onchange={(event) => (file = event.currentTarget.files?.[0])}
/>

<style>
  input {
    width: 100%;
    border-radius: var(--radius);
    color: var(--text-muted);
  }
  input::file-selector-button {
    height: var(--control-height);
    margin-right: var(--space-2);
    padding: 0 var(--space-3);
    border: 1px solid var(--border-strong);
    border-radius: var(--radius);
    background: var(--bg-raised);
    color: var(--text);
    font: inherit;
    font-weight: 500;
    cursor: pointer;
  }
</style>
