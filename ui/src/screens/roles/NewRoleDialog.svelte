<!-- @component Creates a role, empty or as a copy. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { Role } from '../../api/generated';
  import { navigate, route } from '../../app/router.svelte';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import Field from '../../parts/Field.svelte';
  import { foldCaseAndAccents } from '../../parts/text';
  import TextInput from '../../parts/TextInput.svelte';

  /** `source` is the role to copy. */
  let { source, onclose }: { source?: Role; onclose: () => void } = $props();

  let name = $state(untrack(() => (source ? `${source.name} copy` : '')));
  let description = $state(untrack(() => source?.description ?? ''));
  let typedSlug = $state<string | null>(null);
  const slug = $derived(typedSlug ?? roleSlugOf(name));

  /** "Café Manager" as "cafe_manager". */
  function roleSlugOf(text: string): string {
    const words = foldCaseAndAccents(text).match(/[\p{L}\p{N}]+/gu) ?? [];
    return words.join('_');
  }

  const change = new Change('role create', () =>
    name.trim() && slug ? { slug, name, description, copy_of: source?.slug } : null,
  );

  function open(created: Role) {
    // Back must not return to an address that opens this dialog again.
    if (route.query.new) navigate('/roles', {}, { replace: true });
    else onclose();
    navigate(['roles', created.slug]);
  }
</script>

<ChangeDialog
  {change}
  {onclose}
  ondone={open}
  title={source ? `Copy ${source.name}` : 'New role'}
  description={source
    ? 'The copy starts with the same permissions, and no holders.'
    : 'You choose its permissions next.'}
  submitLabel="Create role"
>
  <Field label="Name" error={change.errorFor('name')}>
    <TextInput required bind:value={name} />
  </Field>
  <Field
    label="Slug"
    hint="The name that files, scripts and applications use. It never changes."
    error={change.errorFor('slug')}
  >
    <TextInput required mono bind:value={() => slug, (typed) => (typedSlug = typed)} />
  </Field>
  <Field label="Description" optional error={change.errorFor('description')}>
    <TextInput bind:value={description} />
  </Field>
</ChangeDialog>
