<!-- @component People and bots, each with the ways in which they come to be listed. -->
<script lang="ts">
  import Bot from '@lucide/svelte/icons/bot';
  import type { HolderView } from '../../api/generated';
  import type { useInfiniteList } from '../../api/query.svelte';
  import { href } from '../../app/router.svelte';
  import Avatar from '../../parts/Avatar.svelte';
  import Badge from '../../parts/Badge.svelte';
  import Button from '../../parts/Button.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import { formatNumber } from '../../parts/format';
  import ShowMore from '../../parts/ShowMore.svelte';
  import StatusBadge from '../../parts/StatusBadge.svelte';
  import Table from '../../parts/Table.svelte';
  import type { Column } from '../../parts/types';
  import LoadedOrRefused from '../roles/LoadedOrRefused.svelte';
  import NameLink from '../../parts/NameLink.svelte';

  interface Row {
    holder: HolderView;
    how: string[];
    conditional?: boolean;
  }

  interface Props {
    label: string;
    list:
      | ReturnType<typeof useInfiniteList<'role holders'>>
      | ReturnType<typeof useInfiniteList<'access who-can'>>;
    emptyTitle: string;
    emptyHint: string;
    /** Adds a link to the explanation for each holder. */
    explanation?: (holder: HolderView) => string;
  }

  let { label, list, emptyTitle, emptyHint, explanation }: Props = $props();

  const columns: Column[] = $derived([
    { key: 'who', label: 'Who', width: 260 },
    { key: 'how', label: 'How', grow: 1 },
    ...(explanation ? [{ key: 'why', label: 'Explanation', actions: true, width: 84 }] : []),
  ]);
  const query = $derived({
    data: list.items as Row[] | undefined,
    error: list.query.error,
    refetch: list.query.refetch,
  });
</script>

{#snippet cell({ holder, how, conditional }: Row, column: string)}
  {#if column === 'who'}
    {@const isBot = holder.kind === 'bot'}
    <div class="row">
      <Avatar name={holder.name} icon={isBot ? Bot : undefined} />
      <NameLink
        href={href([isBot ? 'bots' : 'people', holder.id])}
        name={holder.name}
        detail={isBot ? 'Bot' : holder.email}
      />
      {#if holder.status && holder.status !== 'active'}<StatusBadge status={holder.status} />{/if}
    </div>
  {:else if column === 'how'}
    {#each how as way, index (index)}<p class="way">{way}</p>{/each}
    {#if conditional}<Badge tone="warning">Only on matching records</Badge>{/if}
  {:else}
    <Button
      size="sm"
      variant="ghost"
      href={explanation?.(holder)}
      aria-label="Explain for {holder.name}"
    >
      Explain
    </Button>
  {/if}
{/snippet}

<LoadedOrRefused {query}>
  {#snippet children(rows)}
    <div class="stack tight" aria-busy={list.query.isPlaceholderData}>
      {#if rows.length}
        <p class="muted" role="status">
          Showing {formatNumber(rows.length)} of {formatNumber(list.total)}
        </p>
      {/if}
      <Table {label} {columns} {rows} key={(row) => row.holder.id} {cell}>
        {#snippet empty()}<EmptyState
            compact
            title={emptyTitle}
            description={emptyHint}
          />{/snippet}
      </Table>
      <ShowMore query={list.query} />
    </div>
  {/snippet}
</LoadedOrRefused>

<style>
  .way {
    white-space: normal;
  }
</style>
