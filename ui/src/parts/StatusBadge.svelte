<!-- @component The status of a person, bot or organisation. -->
<script lang="ts">
  const LABELS = {
    active: 'Active',
    pending: 'Pending',
    suspended: 'Suspended',
    inactive: 'Inactive',
    deleted: 'Deleted',
  };

  let { status }: { status: keyof typeof LABELS } = $props();
</script>

<span class={status}>{LABELS[status]}</span>

<style>
  span {
    display: inline-flex;
    flex: none;
    align-items: center;
    gap: 6px;
    color: var(--text-muted);
    white-space: nowrap;
  }
  span::before {
    content: '';
    width: 8px;
    height: 8px;
    border-radius: 50%;
    background: currentColor;
  }
  .active::before {
    background: var(--success);
  }
  .pending {
    color: var(--warning);
  }
  .suspended {
    color: var(--danger);
  }
  .deleted::before {
    border: 1px solid;
    background: none;
  }
</style>
