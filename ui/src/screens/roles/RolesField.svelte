<!-- @component Picks several roles. -->
<script lang="ts">
  import type { Role, RoleRef } from '../../api/generated';
  import Field from '../../parts/Field.svelte';
  import MultiCombobox from '../../parts/MultiCombobox.svelte';
  import { searchAmong } from './catalogue';
  import { roleName } from './draft.svelte';

  interface Props {
    label: string;
    hint: string;
    error?: string;
    /** Slugs. */
    value: string[];
    options: RoleRef[];
    /** All roles, to name chosen ones that are not among the options. */
    roles: Role[];
  }

  let { value = $bindable(), options, roles, ...field }: Props = $props();
  const choices = $derived(options.map(({ slug, name }) => ({ value: slug, label: name })));
</script>

<Field {...field}>
  <MultiCombobox
    search={searchAmong(choices)}
    value={value.map((slug) => ({ value: slug, label: roleName(slug, roles) }))}
    onchange={(chosen) => (value = chosen.map((choice) => choice.value))}
  />
</Field>
