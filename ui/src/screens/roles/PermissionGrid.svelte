<!-- @component Resources by actions, one table for each application. -->
<script lang="ts">
  import CornerDownRight from '@lucide/svelte/icons/corner-down-right';
  import Funnel from '@lucide/svelte/icons/funnel';
  import Lock from '@lucide/svelte/icons/lock';
  import type { InheritedRule, Permission, Rule } from '../../api/generated';
  import EmptyState from '../../parts/EmptyState.svelte';
  import { formatList } from '../../parts/format';
  import { axesOf, byApplication } from './catalogue';
  import PermissionCell from './PermissionCell.svelte';

  interface Props {
    permissions: Permission[];
    rules: Rule[];
    inherited: InheritedRule[];
    /** Left out, the grid is read-only. */
    onchange?: (name: string, allowed: boolean) => void;
  }

  let { permissions, rules, inherited, onchange }: Props = $props();

  const byName = $derived(new Map(permissions.map((permission) => [permission.name, permission])));

  function sourcesOf(resource: string): string[] {
    const here = inherited.filter(({ rule }) =>
      rule.allow.some((name) => name.startsWith(`${resource}:`)),
    );
    return [...new Set(here.map(({ from }) => from.name))];
  }
</script>

{#each byApplication(permissions) as application (application.prefix)}
  {@const { resources, actions } = axesOf(application)}
  <div class="box">
    <table aria-label="{application.title} permissions">
      <thead>
        <tr>
          <th scope="col">{application.title}</th>
          {#each actions as action (action)}
            <th scope="col" class="action muted small">{action}</th>
          {/each}
          <td class="rest"></td>
        </tr>
      </thead>
      <tbody>
        {#each resources as resource (resource)}
          {@const sources = sourcesOf(resource)}
          <tr>
            <th scope="row">
              <span class="truncate">{resource.slice(application.prefix.length)}</span>
              {#if sources.length}
                <span class="truncate muted small">from {formatList(sources)}</span>
              {/if}
            </th>
            {#each actions as action (action)}
              {@const permission = byName.get(`${resource}:${action}`)}
              <td class="action">
                {#if permission}<PermissionCell {permission} {rules} {inherited} {onchange} />{/if}
              </td>
            {/each}
            <td class="rest"></td>
          </tr>
        {/each}
      </tbody>
    </table>
  </div>
{:else}
  <EmptyState compact title="No application has registered a permission yet">
    <a href="#/roles?tab=permissions">Register a permission</a>
  </EmptyState>
{/each}
{#if permissions.length}
  <p class="legend row wrap muted small">
    <span class="row"><CornerDownRight size={12} />Inherited</span>
    <span class="row"><Funnel size={12} />On some records, or with fields hidden</span>
    {#if onchange}<span class="row"><Lock size={12} />Only for account admins and above</span>{/if}
  </p>
{/if}

<style>
  .box {
    position: relative;
    overflow-x: auto;
    border: var(--hairline);
    border-radius: var(--radius);
  }
  table {
    width: 100%;
    border-collapse: collapse;
  }
  thead {
    background: var(--bg-subtle);
  }
  tr {
    height: 32px;
  }
  tbody tr {
    border-top: var(--hairline);
  }
  tbody tr:hover {
    background: var(--bg-subtle);
  }
  th:first-child {
    min-width: 150px;
    max-width: 150px;
    padding: 2px var(--space-3);
    overflow-wrap: anywhere;
    text-align: left;
  }
  tbody th,
  th.action {
    font-weight: 400;
  }
  .action {
    min-width: 54px;
    padding: 0 var(--space-1);
    white-space: nowrap;
  }
  .rest {
    width: 100%;
    padding: 0;
  }
  .legend {
    column-gap: var(--space-4);
  }
  .legend span {
    gap: var(--space-1);
  }
</style>
