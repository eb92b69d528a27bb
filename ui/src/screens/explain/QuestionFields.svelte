<!-- @component The permission, place and record that Explain and Who can ask about. -->
<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import type { Snippet } from 'svelte';
  import { askAll } from '../../api/query.svelte';
  import { route } from '../../app/router.svelte';
  import { word } from '../../app/session.svelte';
  import Button from '../../parts/Button.svelte';
  import Combobox from '../../parts/Combobox.svelte';
  import Field from '../../parts/Field.svelte';
  import IconButton from '../../parts/IconButton.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import { searchAmong, searchPermissions } from '../roles/catalogue';
  import { choose, recordRows, setRecordRows } from './question';

  /** `children` are fields that come first. */
  let { children }: { children?: Snippet } = $props();

  const catalogue = askAll('permission list', () => ({}));
  const projects = askAll('project list', () => ({}));
  const rows = $derived(recordRows());
  const { permission, project } = $derived(route.query);

  const places = $derived(
    (projects.data ?? []).map(({ id, slug, name, archived }) => ({
      value: id,
      slug,
      label: name,
      description: archived ? 'Archived' : undefined,
    })),
  );
  const place = $derived.by(() => {
    if (!project) return null;
    const label = projects.isPending ? 'Loading…' : `Unknown ${word()}`;
    const found = places.find(({ value, slug }) => value === project || slug === project);
    return found ?? { value: project, label };
  });

  function edit(at: number, field: string, value: string) {
    setRecordRows(rows.map((row, position) => (position === at ? [field, value] : row)));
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
    <Field label={word('Project')} error={projects.error?.message}>
      <Combobox
        placeholder="The whole organisation"
        search={searchAmong(places)}
        value={place}
        onchange={(choice) => choose('project', choice?.value)}
      />
    </Field>
  </div>
  {#each rows as [field, value], at (at)}
    <div class="record row">
      <span class="lead muted">{at === 0 ? 'On a record where' : 'and'}</span>
      <TextInput
        aria-label="Record field {at + 1}"
        placeholder="Field"
        bind:value={() => field, (typed) => edit(at, typed, value)}
      />
      <span class="muted">is</span>
      <TextInput
        aria-label="Record value {at + 1}"
        placeholder="Value"
        bind:value={() => value, (typed) => edit(at, field, typed)}
      />
      <IconButton
        icon={X}
        label="Remove record field {at + 1}"
        onclick={() => setRecordRows(rows.filter((_, position) => position !== at))}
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
