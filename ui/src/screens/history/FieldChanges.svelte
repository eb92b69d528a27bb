<!-- @component Each field's value before and after. -->
<script lang="ts">
  import type { FieldLine } from '../../api/generated';

  let { fields }: { fields: FieldLine[] } = $props();
</script>

{#if fields.length}
  <dl class="small">
    {#each fields as { field, before, after }, index (index)}
      <dt class="muted">{field}</dt>
      <dd>
        {#if before !== null}<span class="visually-hidden">Before:</span> <del>{before}</del>{/if}
        {#if before !== null && after !== null}<span class="muted" aria-hidden="true">→</span>{/if}
        {#if after !== null}<span class="visually-hidden">After:</span> <ins>{after}</ins>{/if}
      </dd>
    {/each}
  </dl>
{/if}

<style>
  dl {
    position: relative;
    display: grid;
    grid-template-columns: 112px minmax(0, 1fr);
    gap: var(--space-1) var(--space-3);
    margin-top: var(--space-1);
    overflow-wrap: anywhere;
  }
  dt::first-letter {
    text-transform: uppercase;
  }
  del,
  ins {
    padding: 0 var(--space-1);
    border-radius: var(--radius-sm);
  }
  del {
    background: var(--danger-soft);
  }
  ins {
    background: var(--success-soft);
    text-decoration: none;
  }
</style>
