<!-- @component The custom and the built-in roles. -->
<script lang="ts">
  import Shield from '@lucide/svelte/icons/shield';
  import type { Role } from '../../api/generated';
  import { href } from '../../app/router.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import { formatNumber } from '../../parts/format';
  import Pills from '../../parts/Pills.svelte';
  import Section from '../../parts/Section.svelte';
  import Table from '../../parts/Table.svelte';
  import type { Column } from '../../parts/types';
  import { roleName } from './draft.svelte';
  import NameLink from '../../parts/NameLink.svelte';
  import RoleMenu from './RoleMenu.svelte';

  let { roles }: { roles: Role[] } = $props();

  const columns: Column[] = [
    { key: 'name', label: 'Role', grow: 1 },
    { key: 'inherits', label: 'Inherits from', width: 160 },
    { key: 'holders', label: 'Holders', width: 80, align: 'end' },
    { key: 'actions', label: 'Actions', actions: true },
  ];
  const rowsOf = (builtIn: boolean) => roles.filter((role) => role.built_in === builtIn);
  const key = (role: Role) => role.slug;
</script>

{#snippet cell(role: Role, column: string)}
  {#if column === 'name'}
    <NameLink href={href(['roles', role.slug])} name={role.name} detail={role.description} />
  {:else if column === 'inherits'}
    <Pills items={role.inherits.map((slug) => roleName(slug, roles))} max={1} empty="" />
  {:else if column === 'holders'}
    {formatNumber(role.holder_count)}
  {:else}
    <RoleMenu {role} />
  {/if}
{/snippet}

<div class="page">
  <Section title="Custom roles">
    <Table label="Custom roles" {columns} rows={rowsOf(false)} {key} {cell}>
      {#snippet empty()}
        <EmptyState
          compact
          icon={Shield}
          title="No custom roles yet"
          description="Choose New role, or copy a built-in role and change the copy."
        />
      {/snippet}
    </Table>
  </Section>
  <Section
    title="Built-in roles"
    description="These keep their meaning. Copy one to make your own."
  >
    <Table label="Built-in roles" {columns} rows={rowsOf(true)} {key} {cell} />
  </Section>
</div>
