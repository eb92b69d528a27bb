<!-- @component Who holds a role on a project, with giving, changing and removing. -->
<script lang="ts">
  import Pencil from '@lucide/svelte/icons/pencil';
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import type { Project, ProjectMember } from '../../api/generated';
  import { useInfiniteList } from '../../api/query.svelte';
  import { route, setQuery } from '../../app/router.svelte';
  import { projectTerm } from '../../app/session.svelte';
  import Banner from '../../parts/Banner.svelte';
  import Button from '../../parts/Button.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import IconButton from '../../parts/IconButton.svelte';
  import SearchInput from '../../parts/SearchInput.svelte';
  import Table from '../../parts/Table.svelte';
  import type { Column } from '../../parts/types';
  import ConfirmChange from '../../change/ConfirmChange.svelte';
  import GiveAccessDialog from '../access/GiveAccessDialog.svelte';
  import GrantBadge from '../access/GrantBadge.svelte';
  import HolderName from '../access/HolderName.svelte';
  import HoldingNote from '../access/HoldingNote.svelte';
  import ScopeEditor from '../access/ScopeEditor.svelte';
  import Loaded from '../../parts/Loaded.svelte';
  import ShowMore from '../../parts/ShowMore.svelte';

  let { project }: { project: Project } = $props();

  const COLUMNS: Column[] = [
    { key: 'member', label: 'Member' },
    { key: 'roles', label: 'Roles' },
    { key: 'actions', label: 'Actions', actions: true, width: 76 },
  ];

  const members = useInfiniteList('project members', () => ({
    project: project.id,
    search: route.query.search,
  }));
  const anyStale = $derived(
    members.items?.some(({ access }) =>
      access.some(({ origin, state }) => origin === 'direct' && state !== 'active'),
    ),
  );
  const cannotGive = $derived(
    project.manage_members.reason ??
      (project.archived ? `Reopen the ${projectTerm()} first.` : null),
  );

  let adding = $state(false);
  let clearing = $state(false);
  let editing = $state.raw<ProjectMember | null>(null);
  let removing = $state.raw<ProjectMember | null>(null);

  const removable = ({ access }: ProjectMember) => access.filter(({ remove }) => remove.allowed);
  function removalOf(member: ProjectMember) {
    const roles = new Set(removable(member).map(({ role }) => role.slug));
    return {
      people: [member.holder.id],
      remove: [...roles].map((role) => ({ role, project: project.id })),
    };
  }
</script>

<div class="page">
  <div class="stack">
    {#if anyStale}
      <Banner tone="warning">
        {project.archived
          ? `This ${projectTerm()} is archived, so its grants are stale and allow nothing.`
          : 'Some grants here have expired, and allow nothing.'}
        {#snippet actions()}
          <Button
            size="sm"
            unavailable={project.manage_members.reason}
            onclick={() => (clearing = true)}
          >
            Remove stale grants
          </Button>
        {/snippet}
      </Banner>
    {/if}
    <div class="row spread">
      <SearchInput
        label="Search members"
        value={route.query.search}
        onchange={(search) => setQuery({ search })}
      />
      <Button
        variant="primary"
        icon={Plus}
        unavailable={cannotGive}
        onclick={() => (adding = true)}
      >
        Add members
      </Button>
    </div>
    <Loaded query={members.query}>
      <Table
        label="Members"
        columns={COLUMNS}
        rows={members.items ?? []}
        key={({ holder }) => holder.id}
      >
        {#snippet cell(member, column)}
          {#if column === 'member'}
            <HolderName holder={member.holder} />
          {:else if column === 'roles'}
            {#each member.access as holding, index (index)}
              <p class="truncate">
                {holding.role.name}
                <GrantBadge state={holding.state} />
                <HoldingNote {holding} />
              </p>
            {/each}
          {:else}
            <IconButton
              size="sm"
              icon={Pencil}
              label="Change the role of {member.holder.name}"
              unavailable={cannotGive}
              onclick={() => (editing = member)}
            />
            <IconButton
              size="sm"
              icon={X}
              label="Remove {member.holder.name}"
              unavailable={removable(member).length ? null : member.access[0]?.remove.reason}
              onclick={() => (removing = member)}
            />
          {/if}
        {/snippet}
        {#snippet empty()}<EmptyState compact title="No members match" />{/snippet}
      </Table>
      <ShowMore query={members.query} />
      <p class="muted small">
        Those with a role on the whole organisation reach this {projectTerm()} without being listed.
      </p>
    </Loaded>
  </div>
</div>

{#if adding}
  <GiveAccessDialog project={project.id} onclose={() => (adding = false)} />
{:else if editing}
  <ScopeEditor {...editing} {project} onclose={() => (editing = null)} />
{:else if removing}
  <ConfirmChange
    name="access change"
    input={removalOf(removing)}
    title="Remove {removing.holder.name} from {project.name}?"
    description={[
      removing.holder.kind === 'group' ? 'The group and its members stay.' : 'Their account stays.',
      removable(removing).length < removing.access.length
        ? 'They keep the roles here that come another way, or that you cannot remove.'
        : 'Only the roles given here are removed.',
    ].join(' ')}
    submitLabel="Remove"
    danger
    onclose={() => (removing = null)}
  />
{:else if clearing}
  <ConfirmChange
    name="project clear-stale"
    input={{ project: project.id }}
    title="Remove the stale grants of {project.name}?"
    description={project.archived
      ? `They allow nothing now, and will not come back if the ${projectTerm()} is reopened.`
      : 'Only grants that have expired are removed.'}
    submitLabel="Remove"
    danger
    onclose={() => (clearing = false)}
  />
{/if}

<style>
  .spread {
    justify-content: space-between;
  }
</style>
