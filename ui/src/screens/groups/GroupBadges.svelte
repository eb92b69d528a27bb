<!-- @component Marks a rule group, and one that a source made. -->
<script lang="ts">
  import ListFilter from '@lucide/svelte/icons/list-filter';
  import type { Group } from '../../api/generated';
  import Badge from '../../parts/Badge.svelte';
  import { tooltip } from '../../parts/tooltip';
  import { sourceLabel } from '../access/givers';

  let { group }: { group: Group } = $props();
</script>

{#if group.where.length}<Badge icon={ListFilter}>Rule</Badge>{/if}
{#if group.given_by}
  <span class="source" {@attach tooltip(`Made by ${sourceLabel(group.given_by)}`)}>
    <Badge>From {group.given_by.name}</Badge>
  </span>
{/if}

<style>
  .source {
    display: flex;
    flex: none;
    max-width: 120px;
  }
</style>
