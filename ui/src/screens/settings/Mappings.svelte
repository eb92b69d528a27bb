<!-- @component Which of a provider's groups hold which role. -->
<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import { tick } from 'svelte';
  import type { Mapping } from '../../api/generated';
  import { useQuery, useAllItems } from '../../api/query.svelte';
  import { projectTerm } from '../../app/session.svelte';
  import Banner from '../../parts/Banner.svelte';
  import Button from '../../parts/Button.svelte';
  import IconButton from '../../parts/IconButton.svelte';
  import Section from '../../parts/Section.svelte';
  import Select from '../../parts/Select.svelte';
  import TextInput from '../../parts/TextInput.svelte';

  let { value = $bindable(), error }: { value: Mapping[]; error?: string } = $props();

  const roles = useQuery('access options', () => ({}));
  const projects = useAllItems('project list', () => ({}));

  const roleOptions = $derived(
    roles.data?.items.map(({ slug, name }) => ({ value: slug, label: name })) ?? [],
  );
  const scopes = $derived([
    { value: '', label: 'Whole organisation' },
    ...(projects.data ?? []).map(({ slug, name, archived }) => ({
      value: slug,
      label: name,
      unavailable: archived ? 'archived' : null,
    })),
  ]);

  const reachesAll = (role: string) =>
    roles.data?.items.some(({ slug, organisation_wide }) => slug === role && organisation_wide);

  const rows: HTMLElement[] = $state([]);

  async function add() {
    value = [...value, { group: '', role: '', project: null }];
    await tick();
    rows[value.length - 1]?.querySelector('input')?.focus();
  }

  function update(index: number, fields: Partial<Mapping>) {
    value = value.map((mapping, position) =>
      position === index ? { ...mapping, ...fields } : mapping,
    );
  }
</script>

<Section
  level={3}
  title="Groups to roles"
  description="Applied again at each sign-in. Roles given by hand are left alone."
>
  {#snippet actions()}
    <Button icon={Plus} onclick={add}>Add mapping</Button>
  {/snippet}
  {#each value as mapping, index (index)}
    <div bind:this={rows[index]} class="mapping" role="group" aria-label="Mapping {index + 1}">
      <TextInput
        required
        aria-label="Group"
        placeholder="Group at the provider"
        bind:value={() => mapping.group, (group) => update(index, { group })}
      />
      <Select
        required
        aria-label="Role"
        placeholder="Choose a role"
        options={roleOptions}
        value={mapping.role}
        onchange={(role) => update(index, reachesAll(role) ? { role, project: null } : { role })}
      />
      <Select
        aria-label={projectTerm('Project')}
        options={scopes}
        disabled={reachesAll(mapping.role)}
        value={mapping.project}
        onchange={(project) => update(index, { project: project || null })}
      />
      <IconButton
        icon={X}
        label="Remove mapping"
        onclick={() => (value = value.filter((_, position) => position !== index))}
      />
    </div>
  {/each}
  {#if error}<Banner tone="danger">{error}</Banner>{/if}
</Section>

<style>
  .mapping {
    display: grid;
    grid-template-columns: repeat(3, minmax(0, 1fr)) auto;
    gap: var(--space-2);
  }
</style>
