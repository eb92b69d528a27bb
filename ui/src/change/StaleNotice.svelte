<!-- @component Another admin's values beside the typed ones, when a save was refused as stale. -->
<script lang="ts">
  import type { Problem } from '../api/generated';
  import Banner from '../parts/Banner.svelte';
  import Button from '../parts/Button.svelte';

  type Value = string | null | undefined;

  interface Props {
    /** Shows nothing unless its code is `stale`. */
    problem: Problem | null | undefined;
    /** Fields whose two values agree are left out. */
    fields: { label: string; theirs: Value; yours: Value }[];
    /** Gives the version to save on. */
    oncontinue: (version: number) => void;
  }

  let { problem, fields, oncontinue }: Props = $props();
  const differing = $derived(
    fields.filter(({ theirs, yours }) => (theirs || '') !== (yours || '')),
  );

  function resume(event: Event) {
    // This button is about to go, and the focus must stay in the form.
    const form = (event.currentTarget as HTMLElement).closest('form');
    form?.querySelector<HTMLElement>('[type=submit]')?.focus();
    oncontinue(Number(problem?.changed_in));
  }
</script>

{#if problem?.code === 'stale'}
  <div class="notice" {@attach (notice) => notice.scrollIntoView({ block: 'nearest' })}>
    <Banner tone="warning" title="Someone else saved first">
      <div class="stack tight">
        {#if differing.length}
          <table>
            <thead>
              <tr>
                <th scope="col">Field</th><th scope="col">Theirs</th><th scope="col">Yours</th>
              </tr>
            </thead>
            <tbody>
              {#each differing as { label, theirs, yours }, index (index)}
                <tr>
                  <th scope="row">{label}</th>
                  <td>{theirs || 'Not set'}</td>
                  <td>{yours || 'Not set'}</td>
                </tr>
              {/each}
            </tbody>
          </table>
        {:else}
          <p>Their change does not clash with what is in this form.</p>
        {/if}
        <div><Button size="sm" onclick={resume}>Continue with my changes</Button></div>
      </div>
    </Banner>
  </div>
{/if}

<style>
  .notice {
    scroll-margin: var(--space-3);
  }

  table {
    width: 100%;
    border-collapse: collapse;
    table-layout: fixed;
  }

  th,
  td {
    padding: var(--space-1) var(--space-2) var(--space-1) 0;
    border-bottom: 1px solid var(--border-strong);
    text-align: left;
    vertical-align: top;
    overflow-wrap: anywhere;
  }

  th {
    font-weight: 500;
  }
</style>
