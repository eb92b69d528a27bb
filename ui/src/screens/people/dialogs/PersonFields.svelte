<!-- @component The fields that adding and editing a person share. -->
<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import { useQuery } from '../../../api/query.svelte';
  import { can } from '../../../app/session.svelte';
  import Button from '../../../parts/Button.svelte';
  import Field from '../../../parts/Field.svelte';
  import IconButton from '../../../parts/IconButton.svelte';
  import TextInput from '../../../parts/TextInput.svelte';
  import { BUILT_IN_FIELDS, fieldLabel, isCustom, valueIn, type PersonForm } from '../fields';

  interface Props {
    form: PersonForm;
    hidden?: string[];
    hintFor?: (key: string) => string | undefined;
    errorFor: (...fields: string[]) => string | undefined;
  }

  let { form = $bindable(), hidden = [], hintFor, errorFor }: Props = $props();

  const inUse = useQuery('user fields', () => (can('user:read') ? {} : null));
  const custom = $derived(
    [...new Set([...(inUse.data?.custom ?? []), ...Object.keys(form.values), ...hidden])]
      .filter(isCustom)
      .sort(),
  );
  const keys = $derived([...BUILT_IN_FIELDS.map(({ key }) => key), ...custom]);
</script>

<div class="fields">
  {#each keys as key (key)}
    <Field label={fieldLabel(key)} hint={hintFor?.(key)} error={errorFor(key, `fields.${key}`)}>
      {#if hidden.includes(key)}
        <TextInput disabled placeholder="Hidden from you" />
      {:else}
        <TextInput
          bind:value={
            () => valueIn(form.values, key),
            (value) => (form.values = { ...form.values, [key]: value })
          }
        />
      {/if}
    </Field>
  {/each}
</div>
{#each form.added as added, index (added)}
  <div class="added">
    <Field label="Field name">
      <TextInput
        bind:value={added.key}
        required={added.value !== ''}
        {@attach (input) => input.focus()}
      />
    </Field>
    <Field label="Value"><TextInput bind:value={added.value} /></Field>
    <IconButton icon={X} label="Remove this field" onclick={() => form.added.splice(index, 1)} />
  </div>
{/each}
<div>
  <Button
    size="sm"
    variant="ghost"
    icon={Plus}
    onclick={() => form.added.push({ key: '', value: '' })}
  >
    Add a custom field
  </Button>
</div>

<style>
  .fields,
  .added {
    display: grid;
    grid-template-columns: repeat(3, minmax(0, 1fr));
    gap: var(--space-3);
  }

  .added > :global(button) {
    margin-top: var(--space-6);
  }
</style>
