<!-- @component Where a role comes from, when it ends and why it was given. -->
<script lang="ts">
  import type { Holding } from '../../api/generated';
  import { href } from '../../app/router.svelte';
  import { can } from '../../app/session.svelte';
  import { sourceLabel } from './givers';
  import { endOf, originOf } from './holdings';

  let { holding }: { holding: Holding } = $props();
  const source = $derived(holding.given_by ? `, from ${sourceLabel(holding.given_by)}` : '');
  const terms = $derived(
    [endOf(holding), holding.reason].map((term) => (term ? ` · ${term}` : '')),
  );
</script>

<span class="muted small">
  {#if holding.group && can('group:read')}
    Through <a href={href(['groups', holding.group.id])}>{holding.group.name}</a>{source}
  {:else}
    {originOf(holding)}
  {/if}
  {terms.join('')}
</span>
