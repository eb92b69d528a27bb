<!-- @component Whether someone has a permission, and the paths that decide it. -->
<script lang="ts">
  import Route from '@lucide/svelte/icons/route';
  import { useQuery } from '../../api/query.svelte';
  import { route } from '../../app/router.svelte';
  import Banner from '../../parts/Banner.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import { formatList } from '../../parts/format';
  import Section from '../../parts/Section.svelte';
  import LoadedOrRefused from '../roles/LoadedOrRefused.svelte';
  import PathDrawing from './PathDrawing.svelte';
  import { question } from './question';
  import QuestionFields from './QuestionFields.svelte';
  import SubjectField from './SubjectField.svelte';

  const VISITOR = { value: 'visitor', label: 'Someone not signed in' };

  const input = $derived.by(() => {
    const who = route.query.who;
    const asked = question();
    return who && asked ? { who, ...asked } : null;
  });
  const decision = useQuery('check', () => input, { keep: true });
</script>

<div class="page">
  <QuestionFields><SubjectField label="Who" name="who" extra={[VISITOR]} /></QuestionFields>
  {#if input}
    <LoadedOrRefused query={decision}>
      {#snippet children({ allowed, reasons, hidden_fields, unresolved, paths })}
        <section
          class="stack tight"
          aria-label="Verdict"
          aria-live="polite"
          aria-busy={decision.isPlaceholderData}
        >
          <Banner tone={allowed ? 'success' : 'danger'} title={allowed ? 'Allowed' : 'Denied'}>
            <p>{reasons[0]}</p>
            {#if hidden_fields.length}<p>Hidden from them: {formatList(hidden_fields)}.</p>{/if}
          </Banner>
          {#if unresolved.length}
            <Banner tone="warning">
              They have no value for {formatList(unresolved)}, so a filter that uses it matches
              nothing.
            </Banner>
          {/if}
        </section>
        {#if paths.length}
          <Section
            title={allowed ? 'How it is allowed' : 'What stands in the way'}
            description={!allowed && paths.length > 1 ? 'The nearest comes first.' : undefined}
          >
            {#each paths as path, index (index)}<PathDrawing {path} number={index + 1} />{/each}
          </Section>
        {/if}
      {/snippet}
    </LoadedOrRefused>
  {:else}
    <EmptyState
      icon={Route}
      title="Why may they, or why not?"
      description="Choose someone and a permission to see the answer, and every path that leads to it."
    />
  {/if}
</div>
