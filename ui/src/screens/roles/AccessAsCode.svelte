<!-- @component Exports access as a TOML file, and applies one. -->
<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import Upload from '@lucide/svelte/icons/upload';
  import { call, saveFile } from '../../api/backend';
  import { projectTerm } from '../../app/session.svelte';
  import { Job } from '../../change/job.svelte';
  import JobProgress from '../../change/JobProgress.svelte';
  import { showError } from '../../change/perform.svelte';
  import Button from '../../parts/Button.svelte';
  import Section from '../../parts/Section.svelte';
  import ApplyDialog from './ApplyDialog.svelte';

  let { unavailable }: { unavailable?: string | null } = $props();

  const EXAMPLE = `[[permission]]
name = "blog/article:update"

[[role]]
slug = "author"
name = "Author"

[[role.rule]]
allow = ["blog/article:update"]
where = [{ field = "author", op = "equals", value = "\${user.id}" }]`;

  const job = new Job();
  let applying = $state(false);

  function download() {
    job
      .run((options) => call('export', { format: 'toml' }, options))
      .then(saveFile)
      .catch(showError);
  }
</script>

<div class="page narrow">
  <Section
    title="Export"
    description="Permissions, roles, {projectTerm(
      'projects',
    )}, groups and grants as one TOML file, to keep in version control."
  >
    <div>
      <Button icon={Download} busy={job.running} {unavailable} onclick={download}>
        Export TOML
      </Button>
    </div>
    <JobProgress {job} label="Exporting" />
  </Section>
  <Section
    title="Apply"
    description="Make Rolebook match a file. You see the plan first, and applying it twice changes nothing."
  >
    <div>
      <Button icon={Upload} {unavailable} onclick={() => (applying = true)}>Apply a file</Button>
    </div>
  </Section>
  <Section title="Example"><pre class="card">{EXAMPLE}</pre></Section>
</div>
{#if applying}<ApplyDialog onclose={() => (applying = false)} />{/if}

<style>
  pre {
    margin: 0;
    background: var(--bg-subtle);
    white-space: pre-wrap;
  }
</style>
