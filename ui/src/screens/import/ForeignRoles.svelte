<!-- @component What another system's roles become. They give nothing until that is confirmed. -->
<script lang="ts">
  import { SvelteMap } from 'svelte/reactivity';
  import type { ForeignRole } from '../../api/generated';
  import { useAllItems } from '../../api/query.svelte';
  import { can } from '../../app/session.svelte';
  import Badge from '../../parts/Badge.svelte';
  import Checkbox from '../../parts/Checkbox.svelte';
  import { formatCount } from '../../parts/format';
  import Section from '../../parts/Section.svelte';
  import Select from '../../parts/Select.svelte';
  import type { ImportDraft } from './draft.svelte';
  import Paged from './Paged.svelte';
  import { recall, type Remembered } from './remembered';

  interface Props {
    draft: ImportDraft;
    roles: ForeignRole[];
    remembered?: Remembered;
  }

  let { draft, roles, remembered }: Props = $props();

  const BUILT_IN = [
    { value: 'member', label: 'No role' },
    { value: 'project_viewer', label: 'Project Viewer' },
    { value: 'project_editor', label: 'Project Editor' },
    { value: 'project_admin', label: 'Project Admin' },
    { value: 'account_admin', label: 'Account Admin' },
  ];
  const ours = useAllItems('role list', () => (can('role:read') ? {} : null));
  const options = $derived([
    ...BUILT_IN.map(({ value, label }) => ({
      value,
      label: (value !== 'member' && ours.data?.find(({ slug }) => slug === value)?.name) || label,
    })),
    ...(ours.data ?? [])
      .filter(({ built_in }) => !built_in)
      .map(({ slug, name }) => ({ value: slug, label: name })),
  ]);

  const picked = new SvelteMap<string, string>();
  const targetOf = ({ name, mapped_to, proposed }: ForeignRole) =>
    picked.get(name) ?? mapped_to ?? proposed;
  /** A remembered role was confirmed in an earlier import. */
  const isNew = ({ name }: ForeignRole) => recall(remembered, name) === undefined;
  const newRoles = $derived(roles.filter(isNew));
  const confirmedCount = $derived(
    newRoles.filter(({ name }) => Object.hasOwn(draft.choices.map_role ?? {}, name)).length,
  );
  const confirmed = $derived(confirmedCount === newRoles.length);

  function confirm(give: boolean) {
    const mapped = roles.filter((role) => (isNew(role) ? give : picked.has(role.name)));
    const pairs = mapped.map((role) => [role.name, targetOf(role)]);
    void draft.revise({ map_role: Object.fromEntries(pairs) });
  }

  function pick(role: ForeignRole, slug: string) {
    picked.set(role.name, slug);
    if (confirmedCount || !isNew(role)) confirm(confirmed);
  }
</script>

<Section
  title="Roles from another system"
  description={newRoles.length
    ? 'Rolebook proposes the nearest of its own.'
    : 'They are given as in the last import.'}
>
  <Paged label="Roles from another system" items={roles}>
    {#snippet line(role)}
      <div class="grow">
        <span class="truncate">{role.name}</span>
        <span class="muted small">{formatCount(role.people, 'person', 'people')}</span>
      </div>
      {#if recall(remembered, role.name) === targetOf(role)}<Badge>Remembered</Badge>{/if}
      <Select
        compact
        aria-label="{role.name} becomes"
        {options}
        disabled={draft.importing.running}
        value={targetOf(role)}
        onchange={(slug) => pick(role, slug)}
      />
    {/snippet}
  </Paged>
  {#if newRoles.length}
    <Checkbox
      label={newRoles.length < roles.length
        ? 'Give the roles that are not remembered as shown'
        : 'Give these roles as shown'}
      hint="Until you confirm this, they give nobody anything."
      mixed={confirmedCount > 0 && !confirmed}
      bind:checked={() => confirmed, (checked) => confirm(Boolean(checked))}
    />
  {/if}
</Section>
