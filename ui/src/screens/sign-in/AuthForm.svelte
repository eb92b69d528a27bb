<!-- @component A form with one button, whose first empty field has the focus. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Submission } from '../../app/submission.svelte';
  import Banner from '../../parts/Banner.svelte';
  import Button from '../../parts/Button.svelte';

  interface Props {
    submission: Submission;
    submitLabel: string;
    onsubmit: () => unknown;
    children?: Snippet;
  }

  let { submission, submitLabel, onsubmit, children }: Props = $props();

  function focusFirstEmpty(form: HTMLFormElement) {
    if (document.querySelector('dialog[open]')) return;
    [...form.querySelectorAll('input')].find(({ value }) => !value)?.focus();
  }

  function submit(event: SubmitEvent) {
    event.preventDefault();
    onsubmit();
  }
</script>

<form class="stack" onsubmit={submit} {@attach focusFirstEmpty}>
  {@render children?.()}
  {#if submission.error}<Banner tone="danger">{submission.error}</Banner>{/if}
  <Button type="submit" variant="primary" busy={submission.busy}>{submitLabel}</Button>
</form>
