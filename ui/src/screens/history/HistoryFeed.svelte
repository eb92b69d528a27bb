<!-- @component The latest changes to a person, group, bot or project, for its panel. -->
<script lang="ts">
  import { useQuery } from '../../api/query.svelte';
  import { href } from '../../app/router.svelte';
  import { can } from '../../app/session.svelte';
  import { formatNumber } from '../../parts/format';
  import EntryLines from './EntryLines.svelte';
  import Loaded from '../../parts/Loaded.svelte';

  let { subject, project }: { subject?: string; project?: string } = $props();

  const MAX_ENTRIES = 20;
  const latest = useQuery('history list', () =>
    can('history:read') ? { subject, project, limit: MAX_ENTRIES } : null,
  );
</script>

{#if can('history:read')}
  <Loaded query={latest} compact>
    {#snippet children({ items, total })}
      <div class="stack tight">
        <EntryLines entries={items} />
        {#if total > items.length}
          <p>
            <a href={href('/history', { subject, project })}>
              See all {formatNumber(total)} changes
            </a>
          </p>
        {/if}
      </div>
    {/snippet}
  </Loaded>
{:else}
  <p class="muted">Your roles do not let you read history.</p>
{/if}
