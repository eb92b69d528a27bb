<!-- @component The desktop app's own settings: updates and logs. -->
<script lang="ts">
  import { desktop } from '../../api/desktop';
  import type { ShellState } from '../../api/generated';
  import { runShell } from '../../app/connection.svelte';
  import { showUpdates } from '../../app/updates.svelte';
  import { showError } from '../../change/perform.svelte';
  import Button from '../../parts/Button.svelte';
  import CopyField from '../../parts/CopyField.svelte';
  import Field from '../../parts/Field.svelte';
  import Section from '../../parts/Section.svelte';
  import Switch from '../../parts/Switch.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import { toast } from '../../parts/toast.svelte';
  import { JobSubmission } from '../../change/jobSubmission.svelte';

  let { shell }: { shell: ShellState } = $props();

  const KINDS = { file: 'File', server: 'Server', demo: 'Demo file' };
  const savedFeed = $derived(shell.update_feed ?? '');
  let feed = $derived(savedFeed);
  const submission = new JobSubmission();

  const save = (check_at_start: boolean, feed: string) =>
    submission.run(async () => {
      await runShell({ command: 'set_updates', check_at_start, feed });
      toast('Saved the update settings.');
    });

  function submit(event: SubmitEvent) {
    event.preventDefault();
    void save(shell.check_for_updates, feed);
  }
</script>

{#if shell.current}
  <Section title="In use">
    <CopyField label={KINDS[shell.current.kind]} value={shell.current.location} />
  </Section>
{/if}
<Section title="Updates" description="This is Rolebook {shell.version}.">
  {#snippet actions()}<Button onclick={() => showUpdates()}>Check now</Button>{/snippet}
  <Switch
    label="Check for updates at start"
    bind:checked={() => shell.check_for_updates, (wanted) => save(wanted, savedFeed)}
  />
  <form class="stack tight" onsubmit={submit}>
    <Field
      label="Update feed"
      optional
      hint="Leave it empty unless your organisation publishes updates itself."
      error={submission.problem?.message}
    >
      <TextInput
        inputmode="url"
        placeholder="https://updates.example.org/latest.json"
        bind:value={feed}
      />
    </Field>
    <div>
      <Button
        type="submit"
        unavailable={feed === savedFeed ? 'There is nothing to save yet.' : null}
      >
        Save feed
      </Button>
    </div>
  </form>
</Section>
<Section title="Logs" description="They hold no passwords or keys.">
  {#snippet actions()}
    <Button
      unavailable={shell.log_folder ? null : 'No logs are being written.'}
      onclick={() => desktop.openLogs().catch(showError)}
    >
      Open logs
    </Button>
  {/snippet}
  {#if shell.log_folder}<CopyField label="Folder" value={shell.log_folder} />{/if}
</Section>
