<!-- @component The file's doubtful matches. An answer stays in view, and can be changed until the import. -->
<script lang="ts">
  import type { RowQuestion } from '../../api/generated';
  import Button from '../../parts/Button.svelte';
  import Pager from '../../parts/Pager.svelte';
  import Section from '../../parts/Section.svelte';
  import QuestionCard from '../sources/QuestionCard.svelte';
  import type { ImportDraft } from './draft.svelte';

  let { draft }: { draft: ImportDraft } = $props();

  const PAGE = 3;
  const { questions } = $derived(draft);
  const unavailable = $derived(draft.importing.running ? 'The import is running.' : null);
  let wanted = $state(0);
  const offset = $derived(wanted < questions.length ? wanted : 0);

  function clear(question: RowQuestion, button: HTMLElement) {
    // This button is about to go, and the focus must stay with the question.
    button.closest('[role=group]')?.querySelector<HTMLElement>('[aria-pressed=true]')?.focus();
    void draft.answer(question);
  }
</script>

{#if questions.length}
  <Section
    title="Doubtful matches"
    description="Addresses and usernames get reused, so these rows wait until you say who is who."
  >
    {#each questions.slice(offset, offset + PAGE) as question (question.row)}
      {@const chosen = draft.answerTo(question)}
      <QuestionCard
        doubt={question}
        origin="In the file, row {question.row}"
        {chosen}
        {unavailable}
        onanswer={(answer) => draft.answer(question, answer)}
      >
        {#snippet aside()}
          {#if chosen}
            <Button
              size="sm"
              variant="ghost"
              {unavailable}
              onclick={(event) => clear(question, event.currentTarget)}
            >
              Clear answer
            </Button>
          {/if}
        {/snippet}
      </QuestionCard>
    {/each}
    <Pager
      bind:offset={() => offset, (next) => (wanted = next)}
      size={PAGE}
      total={questions.length}
    />
  </Section>
{/if}
