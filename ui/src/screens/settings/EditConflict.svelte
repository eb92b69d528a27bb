<!-- @component After a save that came too late: the other admin's values beside the typed ones. -->
<script lang="ts" generics="Saved extends { version: number }, Form extends object">
  import type { Problem } from '../../api/generated';
  import StaleNotice from '../../change/StaleNotice.svelte';
  import type { Edit } from '../../change/edit.svelte';

  interface Props {
    problem: Problem | null;
    edit: Edit<Saved, Form>;
    /** A form's values in words, by label. */
    describe: (form: Form) => Record<string, string>;
  }

  let { problem, edit, describe }: Props = $props();

  function compare(current: Saved) {
    const saved = edit.toForm(current);
    const yours = describe({ ...saved, ...edit.changes });
    return Object.entries(describe(saved)).map(([label, theirs]) => ({
      label,
      theirs,
      yours: yours[label],
    }));
  }
</script>

{#if problem?.code === 'stale'}
  {@const current = problem.current as Saved}
  <StaleNotice
    {problem}
    fields={compare(current)}
    oncontinue={(version: number) => edit.continueFrom(current, version)}
  />
{/if}
