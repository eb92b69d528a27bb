<!-- @component What to do first in a new directory. -->
<script lang="ts">
  import Circle from '@lucide/svelte/icons/circle';
  import CircleCheck from '@lucide/svelte/icons/circle-check';
  import type { Overview } from '../../api/generated';
  import { navigate } from '../../app/router.svelte';
  import { projectTerm } from '../../app/session.svelte';
  import Button from '../../parts/Button.svelte';
  import Checklist from './Checklist.svelte';

  let { overview, onaddadmin }: { overview: Overview; onaddadmin: () => void } = $props();

  const hasPeople = $derived((overview.people?.all ?? 0) > 1);
  const steps = $derived(
    [
      {
        title: 'Bring in your people',
        detail: 'From a spreadsheet, or the list that another system exports.',
        done: hasPeople,
        label: 'Import people',
        run: () => navigate('/import'),
      },
      {
        title: 'Say where access applies',
        detail: `People get roles on ${projectTerm('a project')}.`,
        done: overview.projects > 0,
        label: `Create ${projectTerm('a project')}`,
        run: () => navigate('/projects', { new: 1 }),
      },
      {
        title: 'Do not be the only admin',
        detail: 'If you are locked out, nobody can manage access.',
        done: !overview.findings.some(({ kind }) => kind === 'single_admin'),
        label: 'Add a second admin',
        unavailable: hasPeople ? null : 'Add someone first.',
        run: onaddadmin,
      },
    ].map((step) => ({
      ...step,
      icon: step.done ? CircleCheck : Circle,
      tone: step.done ? ('success' as const) : ('neutral' as const),
    })),
  );
  const next = $derived(steps.find(({ done }) => !done));
</script>

<Checklist title="First steps" items={steps}>
  {#snippet action(step)}
    {#if step.done}
      <span class="muted">Done</span>
    {:else}
      <Button
        variant={step === next ? 'primary' : 'secondary'}
        unavailable={step.unavailable}
        onclick={step.run}
      >
        {step.label}
      </Button>
    {/if}
  {/snippet}
</Checklist>
