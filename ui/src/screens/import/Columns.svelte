<!-- @component What each of the file's columns is read as. -->
<script lang="ts">
  import Lock from '@lucide/svelte/icons/lock';
  import type { ColumnMapping } from '../../api/generated';
  import Badge from '../../parts/Badge.svelte';
  import Section from '../../parts/Section.svelte';
  import Select from '../../parts/Select.svelte';
  import { displace, fieldChoices, identifies, remap } from './columns';
  import type { ImportDraft } from './draft.svelte';
  import Paged from './Paged.svelte';
  import { recall, type Remembered } from './remembered';

  interface Props {
    draft: ImportDraft;
    columns: ColumnMapping[];
    remembered?: Remembered;
  }

  let { draft, columns, remembered }: Props = $props();

  const mapping = $derived(draft.choices.map_column ?? {});
  const fieldOf = ({ header, field }: ColumnMapping) =>
    !draft.settled && Object.hasOwn(mapping, header) ? mapping[header] : field;
  const isRemembered = (column: ColumnMapping) =>
    recall(remembered, column.header) === fieldOf(column);

  function choose(column: ColumnMapping, field: string) {
    const displaced = displace(columns.filter(isRemembered), field);
    void draft.revise({
      map_column: remap({ ...mapping, ...displaced }, column.header, field),
      // The rows may now be other people than those who were asked about.
      ...((identifies(field) || identifies(column.field)) && { answers: [] }),
    });
  }
</script>

<Section title="Columns">
  <Paged label="Columns" items={columns} size={20}>
    {#snippet line(column)}
      <div class="grow">
        <span class="truncate">{column.header}</span>
        <span class="truncate muted small">
          {column.field === 'secret'
            ? 'Passwords or other secrets'
            : column.samples.join(' · ') || 'Empty'}
        </span>
      </div>
      {#if isRemembered(column)}<Badge>Remembered</Badge>{/if}
      <div class="target">
        {#if column.field === 'secret'}
          <Badge icon={Lock}>Never imported</Badge>
        {:else}
          <Select
            aria-label="Read {column.header} as"
            options={fieldChoices(column)}
            disabled={draft.importing.running}
            value={fieldOf(column)}
            onchange={(field) => choose(column, field)}
          />
        {/if}
      </div>
    {/snippet}
  </Paged>
</Section>

<style>
  .target {
    flex: 0 0 45%;
    min-width: 0;
  }
</style>
