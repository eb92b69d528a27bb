<!-- @component Verifies history, optionally against a checkpoint. -->
<script lang="ts">
  import ShieldCheck from '@lucide/svelte/icons/shield-check';
  import { call } from '../../api/backend';
  import type { Problem, Verified } from '../../api/generated';
  import { problemOf } from '../../api/types';
  import { Job } from '../../change/job.svelte';
  import JobProgress from '../../change/JobProgress.svelte';
  import Banner from '../../parts/Banner.svelte';
  import Button from '../../parts/Button.svelte';
  import Field from '../../parts/Field.svelte';
  import Section from '../../parts/Section.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import Checkpoint from './Checkpoint.svelte';
  import Faults from './Faults.svelte';

  const job = new Job();
  let checkpoint = $state('');
  let passed = $state.raw<(Verified & { against: boolean }) | null>(null);
  let problem = $state.raw<Problem | null>(null);

  const forget = () => ([passed, problem] = [null, null]);

  async function verify(event: SubmitEvent) {
    event.preventDefault();
    if (job.running) return;
    forget();
    const input = { checkpoint: checkpoint.trim() || null };
    try {
      const verified = await job.run((options) => call('history verify', input, options));
      passed = { ...verified, against: input.checkpoint !== null };
    } catch (thrown) {
      problem = problemOf(thrown);
    }
  }
</script>

<div class="page narrow">
  <Section
    title="Verify history"
    description="Finds entries that were edited, removed or reordered, and anything that was changed in the database behind Rolebook's back."
  >
    <form class="stack" onsubmit={verify}>
      <Field
        label="Earlier checkpoint"
        optional
        hint="With a checkpoint, a history that was cut short or written anew is caught too."
        error={problem?.field === 'checkpoint' ? problem.message : null}
      >
        <TextInput mono bind:value={checkpoint} oninput={forget} />
      </Field>
      <div>
        <Button type="submit" variant="primary" icon={ShieldCheck} busy={job.running}>
          Verify now
        </Button>
      </div>
    </form>
    <JobProgress {job} label="Verifying" />
    {#if passed}
      <Banner tone="success" title="Verified">
        {passed.summary}
        {#if passed.against}It holds your checkpoint.{/if}
      </Banner>
    {:else if problem?.code === 'history_broken'}
      <Faults {problem} />
    {:else if problem && problem.field !== 'checkpoint'}
      <Banner
        tone={problem.code === 'cancelled' ? 'neutral' : 'danger'}
        title="Nothing was verified"
      >
        {problem.message}
      </Banner>
    {/if}
  </Section>
  <hr />
  <Checkpoint />
</div>
