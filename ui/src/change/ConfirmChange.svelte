<!-- @component A change with nothing to fill in: its consequence, its preview and one button. -->
<script lang="ts" generics="N extends ChangeName">
  import type { ChangeName, Input, Output } from '../api/types';
  import { Change } from './change.svelte';
  import ChangeDialog from './ChangeDialog.svelte';

  interface Props {
    name: N;
    input: Input<N>;
    title: string;
    description: string;
    submitLabel: string;
    danger?: boolean;
    undoable?: boolean;
    onclose: () => void;
    ondone?: (outcome: Output<N>) => void;
  }

  let { name, input, undoable, ...dialog }: Props = $props();
  // svelte-ignore state_referenced_locally
  const change = new Change(name, () => input, { undoable });
</script>

<ChangeDialog {change} {...dialog} />
