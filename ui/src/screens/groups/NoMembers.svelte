<!-- @component Stands in for a list of members with nobody in it. -->
<script lang="ts">
  import type { Group } from '../../api/generated';
  import EmptyState from '../../parts/EmptyState.svelte';

  let { group, search }: { group: Group; search?: string } = $props();
</script>

{#if search}
  <EmptyState title="No members match" />
{:else if group.where.length}
  <EmptyState title="Nobody meets the rule" description="People join as soon as their fields do." />
{:else}
  <EmptyState
    title="No members yet"
    description="Add people or groups, and they hold every role that this group has."
  />
{/if}
