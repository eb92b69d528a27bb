<!-- @component Saves the rows that could not be imported, as a file. -->
<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import { saveFile } from '../../api/backend';
  import type { File } from '../../api/generated';
  import { showError } from '../../change/perform.svelte';
  import Button from '../../parts/Button.svelte';

  let { file }: { file: File | null } = $props();
</script>

{#if file}
  <Button icon={Download} onclick={() => saveFile(file).catch(showError)}>
    Save the failed rows
  </Button>
{/if}
