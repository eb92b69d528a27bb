<!-- @component The permission, scope and record that Explain and Who can ask about. -->
<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import type { Snippet } from 'svelte';
  import { useAllItems } from '../../api/query.svelte';
  import { route } from '../../app/router.svelte';
  import { projectTerm } from '../../app/session.svelte';
  import Button from '../../parts/Button.svelte';
  import Combobox from '../../parts/Combobox.svelte';
  import Field from '../../parts/Field.svelte';
  import IconButton from '../../parts/IconButton.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import { searchAmong, searchPermissions } from '../roles/catalogue';
  import { choose, recordRows, setRecordRows } from './question';

  /** `children` are fields that come first. */
  let { children }: { children?: Snippet } = $props();

  const catalogue = useAllItems('permission list', () => ({}));
  const projects = useAllItems('project list', () => ({}));
  const rows = $derived(recordRows());
  const { permission, project } = $derived(route.query);

  const scopes = $derived(
    (projects.data ?? []).map(({ id, slug, name, archived }) => ({
      value: id,
      slug,
      label: name,
      description: archived ? 'Archived' : undefined,
    })),
  );
  const scope = $derived.by(() => {
    if (!project) return null;
    const label = projects.isPending ? 'Loading…' : `Unknown ${projectTerm()}`;
    const found = scopes.find(({ value, slug }) => value === project || slug === project);
    return found ?? { value: project, label };
  });

  function edit(index: number, field: string, value: string) {
    setRecordRows(rows.map((row, position) => (position === index ? [field, value] : row)));
  }
</script>

<div class="stack tight">
  <div class="row">
    {@render children?.()}
    <Field label="Permission" error={catalogue.error?.message}>
      <Combobox
        placeholder="Search permissions"
        search={searchPermissions(catalogue.data ?? [])}
        value={permission ? { value: permission, label: permission } : null}
        onchange={(choice) => choose('permission', choice?.value)}
      />
    </Field>
    <Field label={projectTerm('Project')} error={projects.error?.message}>
      <Combobox
        placeholder="The whole organisation"
        search={searchAmong(scopes)}
        value={scope}
        onchange={(choice) => choose('project', choice?.value)}
      />
    </Field>
  </div>
  {#each rows as [field, value], index (index)}
    <div class="record row">
      <span class="lead muted">{index === 0 ? 'On a record where' : 'and'}</span>
      <TextInput
        aria-label="Record field {index + 1}"
        placeholder="Field"
        bind:value={() => field, (typed) => edit(index, typed, value)}
      />
      <span class="muted">is</span>
      <TextInput
        aria-label="Record value {index + 1}"
        placeholder="Value"
        bind:value={() => value, (typed) => edit(index, field, typed)}
      />
      <IconButton
        icon={X}
        label="Remove record field {index + 1}"
        onclick={() => setRecordRows(rows.filter((_, position) => position !== index))}
      />
    </div>
  {/each}
  <div>
    <Button
      size="sm"
      variant="ghost"
      icon={Plus}
      onclick={() => setRecordRows([...rows, ['', '']])}
    >
      {rows.length ? 'Add a field' : 'Ask about one record'}
    </Button>
  </div>
</div>

<style>
  .record {
    max-width: 640px;
  }
  .lead {
    flex: 0 0 128px;
  }
</style>
