<!-- @component What an import would do, in figures, and the yeses that it needs. -->
<script lang="ts">
  import { projectTerm } from '../../app/session.svelte';
  import Preview from '../../change/Preview.svelte';
  import Banner from '../../parts/Banner.svelte';
  import Checkbox from '../../parts/Checkbox.svelte';
  import { formatCount, formatList, formatNumber } from '../../parts/format';
  import { describeSkipped, type ImportDraft, type Plan } from './draft.svelte';
  import FailedRows from './FailedRows.svelte';

  let { draft, plan }: { draft: ImportDraft; plan: Plan } = $props();

  const MAX_NAMED = 12;
  const figures = $derived({
    New: plan.created,
    Changed: plan.updated,
    Unchanged: plan.unchanged,
    ...(draft.choices.source && draft.choices.whole_list && { Leavers: plan.left }),
    ...(plan.questions.length > 0 && { 'Open questions': plan.questions.length }),
    'With errors': plan.skipped - plan.questions.length,
  });
</script>

{#snippet creates(names: string[], one: string, many: string)}
  {#if names.length}
    {@const rest = names.length > MAX_NAMED ? [formatCount(names.length - MAX_NAMED, 'other')] : []}
    <p>
      Creates {formatCount(names.length, one, many)}: {formatList([
        ...names.slice(0, MAX_NAMED),
        ...rest,
      ])}.
    </p>
  {/if}
{/snippet}

<section class="stack" aria-label="Plan" aria-busy={draft.planning.running}>
  {#if plan.over_limit}
    <Banner tone="danger" title={plan.over_limit}>
      <div class="stack tight">
        <p>A file that is cut off or filtered looks like this. Check it before you go on.</p>
        <Checkbox
          label="Yes, the file is right: take this access away"
          bind:checked={
            () => draft.overLimitAgreed, (yes) => (draft.overLimitAgreed = !!yes && draft.settled)
          }
        />
      </div>
    </Banner>
  {/if}
  <dl>
    {#each Object.entries(figures) as [label, count] (label)}
      <div>
        <dt class="muted small">{label}</dt>
        <dd class="numeric">{formatNumber(count)}</dd>
      </div>
    {/each}
  </dl>
  {#if plan.skipped}
    <Banner tone="warning">
      {#if plan.change_count}
        <Checkbox
          label="Skip the {describeSkipped(plan)}"
          hint={plan.questions.length
            ? 'Or answer below. A question that you skip waits in Overview.'
            : 'Otherwise nothing is imported.'}
          bind:checked={draft.skipErrors}
        />
      {:else}
        There is nothing to import until {plan.skipped > plan.questions.length
          ? 'the errors below are mended'
          : 'the questions below are answered'}.
      {/if}
      {#snippet actions()}<FailedRows file={plan.failed_rows} />{/snippet}
    </Banner>
  {:else if plan.change_count === 0}
    <Banner>
      {plan.unchanged
        ? 'Everyone in this list is already here, and up to date.'
        : 'This list has no people.'}
    </Banner>
  {/if}
  {@render creates(plan.groups_created, 'group', 'groups')}
  {@render creates(plan.projects_created, projectTerm(), projectTerm('projects'))}
  <Preview preview={plan} pending={draft.planning.running} />
</section>

<style>
  section {
    position: relative;
    gap: var(--space-3);
  }
  dl {
    display: flex;
    border: var(--hairline);
    border-radius: var(--radius);
  }
  dl > div {
    flex: 1;
    padding: var(--space-2) var(--space-3);
  }
  dl > div + div {
    border-left: var(--hairline);
  }
  dd {
    font-size: var(--text-xl);
    font-weight: 600;
    line-height: 24px;
  }
</style>
