<!-- @component Previews and confirms the undo of a history entry. -->
<script lang="ts">
  import Loading from '../parts/Loading.svelte';
  import { Change } from './change.svelte';
  import ChangeDialog from './ChangeDialog.svelte';

  let { revision, onclose }: { revision: number; onclose: () => void } = $props();
  const change = new Change('undo', () => ({ revision }));
</script>

<ChangeDialog
  {change}
  {onclose}
  title="Undo this change?"
  description="The undo is a new change, and History keeps both."
  submitLabel="Undo"
>
  {#if change.preview}
    <p>History will read: {change.preview.summary}</p>
  {:else if change.previewing}
    <Loading label="Working out what would change" compact />
  {/if}
</ChangeDialog>
