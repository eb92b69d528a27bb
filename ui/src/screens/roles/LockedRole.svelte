<!-- @component What a role holds, for a role that is built in or a reader who may not edit it. -->
<script lang="ts">
  import Copy from '@lucide/svelte/icons/copy';
  import type { Permission, Role } from '../../api/generated';
  import Banner from '../../parts/Banner.svelte';
  import Button from '../../parts/Button.svelte';
  import DescriptionList from '../../parts/DescriptionList.svelte';
  import Section from '../../parts/Section.svelte';
  import { describeField, FIELD_LABELS, type FieldName } from './draft.svelte';
  import NewRoleDialog from './NewRoleDialog.svelte';
  import PermissionGrid from './PermissionGrid.svelte';
  import { describeLimits, isLimited } from './rules';

  let { role, roles, permissions }: { role: Role; roles: Role[]; permissions: Permission[] } =
    $props();

  const DETAILS: FieldName[] = [
    'description',
    'inherits',
    'may_assign',
    'can_request',
    'can_approve',
    'approver_for',
    'notification_email',
  ];

  let copying = $state(false);
  const details = $derived(
    DETAILS.filter((field) => [role[field]].flat().some(Boolean)).map((field) => ({
      label: FIELD_LABELS[field],
      value: describeField(role, field, roles),
    })),
  );
  const limited = $derived(role.rules.filter(isLimited));
</script>

<div class="page">
  <Banner>
    {role.edit.reason}
    {#snippet actions()}
      <Button size="sm" icon={Copy} unavailable={role.copy.reason} onclick={() => (copying = true)}>
        Copy
      </Button>
    {/snippet}
  </Banner>
  <DescriptionList items={[{ label: 'Slug', value: role.slug }, ...details]} />
  <Section title="Permissions">
    <PermissionGrid {permissions} rules={role.rules} inherited={role.inherited} />
  </Section>
  {#if limited.length}
    <Section title="Rules for some records">
      {#each limited as rule (rule)}
        <p class="card"><code>{rule.allow.join(', ')}</code> {describeLimits(rule)}</p>
      {/each}
    </Section>
  {/if}
</div>
{#if copying}<NewRoleDialog source={role} onclose={() => (copying = false)} />{/if}
