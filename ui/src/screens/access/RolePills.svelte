<!-- @component A holder's active roles, as pills. -->
<script lang="ts">
  import type { Holding } from '../../api/generated';
  import Pills from '../../parts/Pills.svelte';

  let { access }: { access: Holding[] } = $props();
  const names = $derived(
    access
      .filter(({ state }) => state === 'active')
      .map(({ role, project }) => (project ? `${role.name} on ${project.name}` : role.name)),
  );
</script>

<Pills items={[...new Set(names)]} max={1} />
