<!-- @component Two people's roles side by side, scope by scope. -->
<script lang="ts">
  import Columns from '@lucide/svelte/icons/columns-2';
  import Copy from '@lucide/svelte/icons/copy';
  import type { Ref } from '../../api/generated';
  import { useQuery } from '../../api/query.svelte';
  import { route } from '../../app/router.svelte';
  import { can } from '../../app/session.svelte';
  import { searchPeople } from '../../change/choices';
  import Banner from '../../parts/Banner.svelte';
  import Button from '../../parts/Button.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import LoadedOrRefused from '../roles/LoadedOrRefused.svelte';
  import ComparedSide from './ComparedSide.svelte';
  import CopyAccessDialog from './CopyAccessDialog.svelte';
  import SubjectField from './SubjectField.svelte';

  const input = $derived.by(() => {
    const { left, right } = route.query;
    return left && right && left !== right ? { left, right } : null;
  });
  const comparison = useQuery('access compare', () => input);
  let copying = $state.raw<{ from: Ref; to: Ref } | null>(null);
</script>

{#snippet heading(from: Ref, to: Ref)}
  <th scope="col">
    <div class="row">
      <span class="grow truncate">{from.name}</span>
      <Button
        size="sm"
        icon={Copy}
        aria-label="Copy access from {from.name} to {to.name}"
        tip="Give it to {to.name}"
        unavailable={can('grant:manage') ? null : 'You may not give roles.'}
        onclick={() => (copying = { from, to })}
      >
        Copy access
      </Button>
    </div>
  </th>
{/snippet}

<div class="page">
  <div class="row">
    <SubjectField label="First person" name="left" find={searchPeople} />
    <SubjectField label="Second person" name="right" find={searchPeople} />
  </div>
  {#if input}
    <LoadedOrRefused query={comparison}>
      {#snippet children({ left, right, places: scopes })}
        {#if scopes.every((scope) => !scope.only_left.length && !scope.only_right.length)}
          <Banner tone="success">Their roles allow the same permissions everywhere.</Banner>
        {/if}
        <div class="box">
          <table aria-label="Comparison">
            <thead>
              <tr>
                <th scope="col" class="scope muted small">Where</th>
                {@render heading(left, right)}
                {@render heading(right, left)}
              </tr>
            </thead>
            <tbody>
              {#each scopes as scope (scope.project?.id)}
                <tr>
                  <th scope="row">{scope.project?.name ?? 'Whole organisation'}</th>
                  <td>
                    <ComparedSide name={left.name} holdings={scope.left} only={scope.only_left} />
                  </td>
                  <td>
                    <ComparedSide
                      name={right.name}
                      holdings={scope.right}
                      only={scope.only_right}
                    />
                  </td>
                </tr>
              {/each}
            </tbody>
          </table>
        </div>
      {/snippet}
    </LoadedOrRefused>
  {:else}
    <EmptyState
      icon={Columns}
      title="Compare two people"
      description="Choose two different people to see their roles side by side, and what only one of them may do."
    />
  {/if}
</div>
{#if copying}<CopyAccessDialog {...copying} onclose={() => (copying = null)} />{/if}

<style>
  .box {
    border: var(--hairline);
    border-radius: var(--radius);
  }
  table {
    width: 100%;
    border-collapse: collapse;
    table-layout: fixed;
  }
  th,
  td {
    padding: var(--space-2) var(--space-3);
    overflow-wrap: anywhere;
    text-align: left;
  }
  th {
    font-weight: 500;
  }
  tr > :not(:first-child) {
    border-left: var(--hairline);
  }
  tbody tr {
    border-top: var(--hairline);
    vertical-align: top;
  }
  .scope {
    width: 22%;
  }
</style>
