<!-- @component Who meets a rule, while it is typed. -->
<script lang="ts">
  import type { Condition } from '../../api/generated';
  import { useQuery } from '../../api/query.svelte';
  import { problemOf } from '../../api/types';
  import ErrorState from '../../parts/ErrorState.svelte';
  import { formatCount, formatList, formatNumber } from '../../parts/format';

  interface Props {
    /** Null while a condition is unfinished. */
    where: Condition[] | null;
    /** Why the rule cannot be saved. */
    error?: string;
  }

  let { where, error }: Props = $props();

  const NAMED = 8;
  const ASK_AFTER_MS = 200;

  let asked = $state.raw<Condition[] | null>(null);
  $effect(() => {
    const typed = where;
    const timer = setTimeout(() => (asked = typed), ASK_AFTER_MS);
    return () => clearTimeout(timer);
  });

  const matches = useQuery('group matches', () => asked && { where: asked, limit: NAMED }, {
    keep: true,
  });
  const problem = $derived(matches.error && problemOf(matches.error));
  const refusal = $derived(
    error ?? (problem && ['invalid', 'forbidden'].includes(problem.code) ? problem.message : null),
  );
</script>

<section aria-label="Who matches" aria-live="polite" aria-busy={matches.isFetching}>
  {#if !where}
    <p class="muted">Give each condition a field and a value to see who matches.</p>
  {:else if refusal}
    <p class="refusal">{refusal}</p>
  {:else if problem}
    <ErrorState compact message={problem.message} onretry={() => matches.refetch()} />
  {:else if !asked || !matches.data}
    <p class="muted">Finding who matches…</p>
  {:else if matches.data.total}
    {@const { total, items } = matches.data}
    {@const more = total > items.length ? [`${formatNumber(total - items.length)} more`] : []}
    <p><strong>{formatCount(total, 'person matches', 'people match')}</strong></p>
    <p class="muted">{formatList([...items.map(({ label }) => label), ...more])}</p>
  {:else}
    <p><strong>Nobody matches yet</strong></p>
    <p class="muted">Check the spelling. In a custom field, capital letters count.</p>
  {/if}
</section>

<style>
  section {
    padding: var(--space-2) var(--space-3);
    border: var(--hairline);
    border-radius: var(--radius);
    background: var(--bg-subtle);
  }
  strong {
    font-weight: 500;
  }
  .refusal {
    color: var(--danger);
  }
</style>
