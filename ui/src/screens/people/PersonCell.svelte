<!-- @component One column of a person's row. -->
<script lang="ts">
  import type { Person } from '../../api/generated';
  import { projectTerm } from '../../app/session.svelte';
  import Avatar from '../../parts/Avatar.svelte';
  import Badge from '../../parts/Badge.svelte';
  import { formatDate } from '../../parts/format';
  import Pills from '../../parts/Pills.svelte';
  import RelativeTime from '../../parts/RelativeTime.svelte';
  import StatusBadge from '../../parts/StatusBadge.svelte';
  import { formatNearDay } from '../../parts/zone';
  import { valueIn, valuesOf } from './fields';
  import Hidden from './Hidden.svelte';
  import { CUSTOM_PREFIX } from './view';

  let { person, column }: { person: Person; column: string } = $props();

  const ADMIN_ROLES = ['superadmin', 'owner', 'account_admin'];
  const field = $derived(column.replace(CUSTOM_PREFIX, ''));
  // `all_projects` alone would say so of everyone who has some small role on the whole organisation.
  const everywhere = $derived(
    ADMIN_ROLES.includes(person.role.slug) || (person.all_projects && !person.project_count),
  );
</script>

{#if column === 'name'}
  <div class="row">
    <Avatar name={person.label} />
    <div class="grow">
      <div class="row">
        <span class="name truncate">{person.label}</span>
        {#if person.is_you}<Badge tone="accent">You</Badge>{/if}
        {#if person.leaves_at}<Badge tone="warning">Leaving</Badge>{/if}
      </div>
      {#if person.email !== person.label}<span class="truncate muted small">
          {person.email}
        </span>{/if}
    </div>
  </div>
{:else if person.hidden_fields.includes(field)}
  <Hidden />
{:else if column === 'role'}
  {person.role.name}
{:else if column === 'projects'}
  {#if everywhere}
    <span class="muted">All {projectTerm('projects')}</span>
  {:else}
    <Pills items={person.projects.map(({ name }) => name)} total={person.project_count} />
  {/if}
{:else if column === 'groups'}
  <Pills items={person.groups} />
{:else if column === 'status'}
  <StatusBadge status={person.status} />
  {#if person.starts_at && person.status === 'pending'}
    <span class="truncate muted small">Starts {formatNearDay(person.starts_at)}</span>
  {/if}
{:else if column === 'last_sign_in'}
  <RelativeTime value={person.last_sign_in_at} />
{:else if column === 'joined'}
  {formatDate(person.joined_at)}
{:else}
  {valueIn(valuesOf(person), field)}
{/if}

<style>
  .name {
    font-weight: 500;
  }
</style>
