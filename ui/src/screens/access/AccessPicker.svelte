<!-- @component The fields of the access form: a role, where it applies, until when and why. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { useQuery, useAllItems } from '../../api/query.svelte';
  import { problemOf, type Input } from '../../api/types';
  import { projectTerm } from '../../app/session.svelte';
  import Checkbox from '../../parts/Checkbox.svelte';
  import Combobox from '../../parts/Combobox.svelte';
  import ErrorState from '../../parts/ErrorState.svelte';
  import Field from '../../parts/Field.svelte';
  import MultiCombobox from '../../parts/MultiCombobox.svelte';
  import { filterByLabel } from '../../parts/search.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import type { Choice } from '../../parts/types';
  import EndField from './EndField.svelte';
  import { roleChoice } from './holdings';

  interface Props {
    /** Empty until both a role and a scope are chosen. */
    value: NonNullable<Input<'access change'>['add']>;
    optional?: boolean;
    error?: string;
    /** Shown beside the end time or the reason, in place of `error`. */
    errors?: { until?: string; reason?: string };
    /** Chosen at first, while `value` is empty. */
    preset?: { role?: string; project?: string };
  }

  let { value = $bindable(), optional = false, error, errors, preset }: Props = $props();

  const MAX_LISTED = 100;
  const options = useQuery('access options', () => ({}));
  const projects = useAllItems('project list', () => ({ archived: false }));
  const failed = $derived([options, projects].find((query) => query.error));

  const form = $state(
    untrack(() => ({
      role: value[0]?.role ?? preset?.role,
      projects: (value.length ? value : [preset]).flatMap((access) => access?.project ?? []),
      all: value.some(({ project }) => !project),
      until: value[0]?.until ?? null,
      reason: value[0]?.reason ?? '',
    })),
  );

  const role = $derived(options.data?.items.find(({ slug }) => slug === form.role));
  const everywhere = $derived(
    !!role?.organisation_wide || (form.all && role?.give_everywhere.allowed !== false),
  );
  const projectChoices = $derived(
    (projects.data ?? []).map(({ id, name, manage_members }): Choice => {
      return { value: id, label: name, unavailable: manage_members.reason };
    }),
  );
  const ticked = $derived(projectChoices.filter(({ value: id }) => form.projects.includes(id)));

  const searchIn = (choices: Choice[]) => (text: string) =>
    filterByLabel(choices, text).slice(0, MAX_LISTED);
  const searchRoles = $derived(
    searchIn((options.data?.items ?? []).map((option) => roleChoice(option, option.give.reason))),
  );
  const searchProjects = $derived(searchIn(projectChoices));

  $effect(() => {
    if (!options.data || !projects.data) return;
    const terms = { until: form.until, reason: form.reason.trim() || undefined };
    const scopes = everywhere ? [undefined] : ticked.map(({ value: id }) => id);
    value = role ? scopes.map((project) => ({ role: role.slug, project, ...terms })) : [];
  });
</script>

{#if failed}
  <ErrorState compact message={problemOf(failed.error).message} onretry={() => failed.refetch()} />
{/if}
<Field label="Role" {optional} {error} hint={role?.description ?? undefined}>
  <Combobox
    search={searchRoles}
    placeholder="Choose a role"
    bind:value={
      () => (role ? roleChoice(role, null) : null), (choice) => (form.role = choice?.value)
    }
  />
</Field>
{#if role || !optional}
  <div class="stack tight">
    <Field
      label={projectTerm('Projects')}
      hint={role?.organisation_wide ? `This role reaches every ${projectTerm()}.` : undefined}
    >
      <MultiCombobox
        search={searchProjects}
        disabled={everywhere}
        required={!everywhere}
        placeholder={everywhere
          ? `All ${projectTerm('projects')}`
          : `Find and tick ${projectTerm('projects')}`}
        bind:value={
          () => (everywhere ? [] : ticked),
          (choices) => (form.projects = choices.map(({ value: id }) => id))
        }
      />
    </Field>
    {#if !role?.organisation_wide}
      <Checkbox
        label="All {projectTerm('projects')}, including future ones"
        unavailable={role?.give_everywhere.reason}
        bind:checked={() => everywhere, (checked) => (form.all = Boolean(checked))}
      />
    {/if}
  </div>
  <div class="row">
    <EndField bind:value={form.until} error={errors?.until} />
    <Field label="Reason" optional error={errors?.reason}>
      <TextInput bind:value={form.reason} />
    </Field>
  </div>
{/if}
