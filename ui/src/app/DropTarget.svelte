<!-- @component The whole window takes a file to import. The desktop app reports drops itself. -->
<script lang="ts">
  import FileUp from '@lucide/svelte/icons/file-up';
  import { encodeFile } from '../api/backend';
  import { isDesktop } from '../api/desktop';
  import { showError } from '../change/perform.svelte';
  import EmptyState from '../parts/EmptyState.svelte';
  import { toast } from '../parts/toast.svelte';
  import { dropRefusal, importDropped } from './events';
  import { overlays } from './overlays.svelte';

  /** A file field, or a screen with a drop zone of its own, keeps what is dropped on it. */
  function isOurs({ dataTransfer, defaultPrevented, target }: DragEvent): boolean {
    const onField = target instanceof HTMLInputElement && target.type === 'file';
    return !isDesktop && !defaultPrevented && !onField && !!dataTransfer?.types.includes('Files');
  }

  function hover(event: DragEvent) {
    if (isDesktop) return;
    overlays.hovering = isOurs(event);
    if (overlays.hovering) event.preventDefault();
  }

  function leave({ relatedTarget }: DragEvent) {
    if (!isDesktop && !relatedTarget) overlays.hovering = false;
  }

  function drop(event: DragEvent) {
    overlays.hovering = false;
    if (!isOurs(event)) return;
    event.preventDefault();
    const [file, another] = event.dataTransfer?.files ?? [];
    if (another) toast('Drop one file at a time.', { tone: 'danger' });
    else if (file) encodeFile(file, file.name).then(importDropped, showError);
  }
</script>

<svelte:window ondragover={hover} ondragleave={leave} ondrop={drop} />

{#if overlays.hovering}
  {@const refusal = dropRefusal()}
  <div class="overlay" role="status">
    <div class="popup">
      <EmptyState
        icon={FileUp}
        title={refusal ? 'This file cannot be imported now' : 'Drop the file to import it'}
        description={refusal ?? 'You will see what it would change before anything is saved.'}
      />
    </div>
  </div>
{/if}

<style>
  .overlay {
    position: fixed;
    z-index: var(--layer-popup);
    display: grid;
    place-items: center;
    inset: 0;
    background: var(--backdrop);
    pointer-events: none;
  }
</style>
