<!-- @component A dialog around one change: its form, its preview, its progress and its errors. -->
<script lang="ts" generics="N extends ChangeName">
  import type { Snippet } from 'svelte';
  import type { ChangeName, Output } from '../api/types';
  import Dialog from '../parts/Dialog.svelte';
  import type { Change } from './change.svelte';
  import JobProgress from './JobProgress.svelte';
  import Preview from './Preview.svelte';

  interface Props {
    change: Change<N>;
    title: string;
    description?: string;
    submitLabel?: string;
    size?: 'sm' | 'md' | 'lg';
    danger?: boolean;
    onclose: () => void;
    /** Called in place of `onclose` once the change is made. */
    ondone?: (outcome: Output<N>) => void;
    children?: Snippet;
  }

  let { change, onclose, ondone, children, ...dialog }: Props = $props();

  async function submit() {
    const outcome = await change.save();
    if (outcome) (ondone ?? onclose)(outcome);
  }
</script>

<Dialog
  {...dialog}
  {onclose}
  onsubmit={submit}
  unavailable={change.unavailable}
  error={change.problem?.code === 'stale' ? null : change.error}
>
  {@render children?.()}
  <Preview preview={change.preview} pending={change.previewing} />
  <JobProgress job={change.job} label="Saving" />
</Dialog>
