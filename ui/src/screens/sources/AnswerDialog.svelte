<!-- @component Previews and confirms the answer to a stored question. -->
<script lang="ts">
  import type { Question } from '../../api/generated';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import Loading from '../../parts/Loading.svelte';
  import { ANSWERS, statedName, type Answer } from './sources';

  interface Props {
    question: Question;
    answer: Answer;
    onclose: () => void;
  }

  let { question, answer, onclose }: Props = $props();

  const change = new Change('question answer', () => ({ id: question.id, answer }));
  const { label, consequence } = $derived(ANSWERS[answer]);
</script>

<ChangeDialog
  {change}
  {onclose}
  title="{statedName(question)} is {label.toLowerCase()}?"
  description={consequence(question)}
  submitLabel={label}
>
  {#if change.preview}
    <p>History will read: {change.preview.summary}</p>
  {:else if change.previewing}
    <Loading label="Working out what would change" compact />
  {/if}
</ChangeDialog>
