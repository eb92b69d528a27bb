<!-- @component The second step: how the file was read, and what importing it would do. -->
<script lang="ts">
  import FileText from '@lucide/svelte/icons/file-text';
  import JobProgress from '../../change/JobProgress.svelte';
  import Badge from '../../parts/Badge.svelte';
  import Banner from '../../parts/Banner.svelte';
  import Button from '../../parts/Button.svelte';
  import type { Source } from '../sources/sources';
  import Columns from './Columns.svelte';
  import type { ImportDraft } from './draft.svelte';
  import Encoding from './Encoding.svelte';
  import ForeignRoles from './ForeignRoles.svelte';
  import LoginColumn from './LoginColumn.svelte';
  import PlanRows from './PlanRows.svelte';
  import PlanSummary from './PlanSummary.svelte';
  import Questions from './Questions.svelte';
  import { sameName } from './remembered';
  import SourceChoice from './SourceChoice.svelte';

  interface Props {
    draft: ImportDraft;
    /** It stays pending for someone who may not use sources. */
    sources: { data: Source[] | undefined; error: unknown; isPending: boolean };
  }

  let { draft, sources }: Props = $props();

  const { plan, problem, importProblem } = $derived(draft);
  const files = $derived(sources.data?.filter(({ kind }) => kind === 'file') ?? []);
  const source = $derived(files.find(({ name }) => sameName(name, draft.choices.source ?? '')));
  const rowsFirst = $derived(!!plan && (plan.left > 0 || plan.skipped > plan.questions.length));
  const needsColumn = $derived(problem?.needs === 'login_column' && !plan);
  const failure = $derived(
    ['encoding', 'source'].includes(problem?.field ?? '') || needsColumn
      ? null
      : (problem ?? importProblem),
  );
</script>

<div class="page">
  <div class="stack">
    <div class="row">
      <FileText size={16} />
      <h2 class="truncate" tabindex="-1" {@attach (heading) => heading.focus()}>
        {draft.file.file_name}
      </h2>
      {#if plan}<Badge>{plan.format}</Badge>{/if}
    </div>
    {#if !sources.isPending}
      <SourceChoice {draft} sources={files} failure={sources.error} />
    {/if}
    <JobProgress job={draft.planning} label="Working out the plan" />
    <JobProgress job={draft.importing} label="Importing" />
    {#if failure && !draft.planning.running}
      <Banner
        tone={failure.code === 'cancelled' ? 'neutral' : 'danger'}
        title={problem ? 'There is no plan yet' : 'The import did not finish'}
      >
        {problem?.code === 'cancelled' ? 'You stopped it. Nothing has changed.' : failure.message}
        {#snippet actions()}<Button onclick={() => draft.revise()}>Read it again</Button>{/snippet}
      </Banner>
    {/if}
    {#if needsColumn}<LoginColumn {draft} />{/if}
    <Encoding {draft} />
    {#if plan && !problem}<PlanSummary {draft} {plan} />{/if}
  </div>
  {#if plan}
    <Questions {draft} />
    {#if plan.foreign_roles.length}<ForeignRoles
        {draft}
        roles={plan.foreign_roles}
        remembered={source?.map_role}
      />{/if}
    <div class="halves">
      <!-- Errors and leavers come first, since they must be seen. -->
      {#if !problem && rowsFirst}<PlanRows {plan} />{/if}
      <Columns {draft} columns={plan.columns} remembered={source?.map_column} />
      {#if !problem && !rowsFirst}<PlanRows {plan} />{/if}
    </div>
  {/if}
</div>

<style>
  h2 {
    outline: 0;
  }
  .halves {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(420px, 1fr));
    align-items: start;
    gap: var(--space-6);
  }
</style>
