<!-- @component The doubtful matches that arose with no admin there to ask. -->
<script lang="ts">
  import CircleCheck from '@lucide/svelte/icons/circle-check';
  import type { Question } from '../../api/generated';
  import { useInfiniteList } from '../../api/query.svelte';
  import ConfirmChange from '../../change/ConfirmChange.svelte';
  import Button from '../../parts/Button.svelte';
  import Dialog from '../../parts/Dialog.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import LoadedSection from '../../parts/LoadedSection.svelte';
  import RelativeTime from '../../parts/RelativeTime.svelte';
  import ShowMore from '../../parts/ShowMore.svelte';
  import AnswerDialog from './AnswerDialog.svelte';
  import QuestionCard from './QuestionCard.svelte';
  import type { Answer } from './sources';

  let { onclose }: { onclose: () => void } = $props();

  const list = useInfiniteList('question list', () => ({}));
  let answering = $state.raw<{ question: Question; answer: Answer } | null>(null);
  let dismissing = $state.raw<Question | null>(null);
</script>

<Dialog
  size="lg"
  title="Doubtful matches"
  description="Addresses and usernames get reused, so nothing changes until you say who is who."
  {onclose}
>
  <LoadedSection query={list.query}>
    {#each list.items ?? [] as question (question.id)}
      <QuestionCard
        doubt={question}
        origin="From {question.source?.name ?? 'a one-time import'}"
        onanswer={(answer) => (answering = { question, answer })}
      >
        {#snippet aside()}
          <span class="muted small"><RelativeTime value={question.created_at} /></span>
          <Button size="sm" variant="ghost" onclick={() => (dismissing = question)}>Dismiss</Button>
        {/snippet}
      </QuestionCard>
    {:else}
      <EmptyState compact icon={CircleCheck} title="No questions are open" />
    {/each}
    <ShowMore query={list.query} />
  </LoadedSection>
</Dialog>

{#if answering}
  <AnswerDialog {...answering} onclose={() => (answering = null)} />
{:else if dismissing}
  <ConfirmChange
    name="question dismiss"
    input={{ id: dismissing.id }}
    title="Dismiss the question about {dismissing.person.name}?"
    description="Nobody's account changes. Mend the mistake where it came from, or the question comes again."
    submitLabel="Dismiss question"
    onclose={() => (dismissing = null)}
  />
{/if}
