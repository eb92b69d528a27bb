<!-- @component The role editor's preview, errors and Save button. -->
<script lang="ts">
  import type { Role } from '../../api/generated';
  import type { Change } from '../../change/change.svelte';
  import JobProgress from '../../change/JobProgress.svelte';
  import Preview from '../../change/Preview.svelte';
  import StaleNotice from '../../change/StaleNotice.svelte';
  import Banner from '../../parts/Banner.svelte';
  import Button from '../../parts/Button.svelte';
  import { describeField, FIELD_LABELS, type FieldName, type RoleDraft } from './draft.svelte';

  interface Props {
    change: Change<'role update'>;
    draft: RoleDraft;
    role: Role;
    roles: Role[];
  }

  let { change, draft, role, roles }: Props = $props();

  let bar: HTMLElement;
  const edited = $derived(draft.editedFields.length > 0);
  const stale = $derived(change.problem?.code === 'stale' ? change.problem : null);
  const theirs = $derived((stale?.current as Role | undefined) ?? role);
  const differences = $derived.by(() => {
    const typed = { ...draft.base, ...draft.edits };
    const edits = draft.editedFields;
    const describe = (from: Role, field: FieldName) => describeField(from, field, roles);
    return (Object.keys(FIELD_LABELS) as FieldName[])
      .filter((field) => describe(theirs, field) !== describe(draft.base, field))
      .map((field) => ({
        label: FIELD_LABELS[field],
        theirs: describe(theirs, field),
        yours: edits.includes(field) ? describe(typed, field) : 'Not edited, so theirs stays',
      }));
  });
  const status = $derived.by(() => {
    if (draft.unfinished) return draft.unfinished;
    // An error that shows beside its field may be scrolled out of view.
    if (change.problem?.field && !change.error) return change.problem.message;
    return edited ? 'Unsaved changes' : 'No changes';
  });

  function resume() {
    bar.focus();
    draft.rebase(theirs);
  }

  async function save() {
    const saved = await change.save();
    if (saved) draft.reset(saved);
  }
</script>

<section aria-label="Save changes" tabindex="-1" bind:this={bar}>
  <div class="outcome stack tight">
    {#if stale}
      <StaleNotice problem={stale} fields={differences} oncontinue={resume} />
    {:else if change.error}
      <Banner tone="danger">{change.error}</Banner>
    {/if}
    <Preview preview={change.preview} pending={change.previewing} />
    <JobProgress job={change.job} label="Saving" />
  </div>
  <div class="row">
    <p class="grow muted">{status}</p>
    {#if edited}<Button variant="ghost" onclick={() => draft.reset(role)}>Discard</Button>{/if}
    <Button
      variant="primary"
      busy={change.job.running}
      unavailable={draft.unfinished ?? change.unavailable}
      onclick={save}
    >
      Save
    </Button>
  </div>
</section>

<style>
  section {
    position: sticky;
    z-index: 2;
    bottom: 0;
    flex: none;
    outline: 0;
    padding: var(--space-2) var(--space-6);
    border-top: var(--hairline);
    background: var(--bg);
  }
  .outcome {
    position: relative;
    max-height: 26vh;
    overflow-y: auto;
  }
  .outcome:has(> :global(:not(.empty))) {
    margin: var(--space-1) 0 var(--space-2);
  }
  .outcome > :global(*) {
    flex-shrink: 0;
  }
</style>
