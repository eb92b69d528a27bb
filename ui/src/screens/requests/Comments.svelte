<!-- @component A request's comments, and the form for another. -->
<script lang="ts">
  import type { Request } from '../../api/generated';
  import { Change } from '../../change/change.svelte';
  import Avatar from '../../parts/Avatar.svelte';
  import Button from '../../parts/Button.svelte';
  import Field from '../../parts/Field.svelte';
  import RelativeTime from '../../parts/RelativeTime.svelte';
  import Section from '../../parts/Section.svelte';
  import TextArea from '../../parts/TextArea.svelte';

  let { request }: { request: Request } = $props();

  let comment = $state('');
  const change = new Change(
    'request comment',
    () => (comment.trim() ? { id: request.id, comment } : null),
    { preview: false, undoable: false },
  );

  async function submit(event: SubmitEvent) {
    event.preventDefault();
    if (await change.save()) comment = '';
  }
</script>

<Section level={3} title="Comments">
  {#each request.comments as { author, text, created_at }, index (index)}
    <div class="comment">
      <Avatar name={author.name} />
      <div class="grow">
        <p>
          <strong>{author.name}</strong>
          <span class="small muted"><RelativeTime value={created_at} /></span>
        </p>
        <p class="text">{text}</p>
      </div>
    </div>
  {/each}
  <form class="stack tight" onsubmit={submit}>
    <Field label="Add a comment" error={change.problem?.message}>
      <TextArea rows={2} bind:value={comment} />
    </Field>
    <div>
      <Button
        type="submit"
        busy={change.job.running}
        unavailable={comment.trim() ? null : 'Write a comment first.'}
      >
        Comment
      </Button>
    </div>
  </form>
</Section>

<style>
  .comment {
    display: flex;
    gap: var(--space-2);
    overflow-wrap: anywhere;
  }

  .text {
    white-space: pre-line;
  }
</style>
