<!-- @component Makes a checkpoint to verify history against later. -->
<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import { call, encodeFile, saveFile } from '../../api/backend';
  import type { CheckpointView } from '../../api/generated';
  import { showError } from '../../change/perform.svelte';
  import Button from '../../parts/Button.svelte';
  import CopyField from '../../parts/CopyField.svelte';
  import { formatNumber } from '../../parts/format';
  import Section from '../../parts/Section.svelte';

  let made = $state.raw<CheckpointView>();

  async function make() {
    made = await call('history checkpoint', {});
  }

  async function save({ checkpoint, revision }: CheckpointView) {
    const name = `rolebook-checkpoint-${revision}.txt`;
    await saveFile(await encodeFile(new Blob([`${checkpoint}\n`]), name));
  }
</script>

<Section
  title="Keep a checkpoint"
  description="A checkpoint is a fingerprint of history as it stands. Keep it away from the database, and verify against it later."
>
  <div class="row">
    <Button onclick={() => make().catch(showError)}>Make a checkpoint</Button>
    {#if made}
      {@const current = made}
      <Button icon={Download} onclick={() => save(current).catch(showError)}>Save as a file</Button>
    {/if}
  </div>
  {#if made}
    <CopyField
      label="Checkpoint"
      value={made.checkpoint}
      hint="It covers history up to change {formatNumber(made.revision)}."
    />
  {/if}
</Section>
