<!-- @component Creates a project, and opens its page. -->
<script lang="ts">
  import { navigate } from '../../app/router.svelte';
  import { projectTerm } from '../../app/session.svelte';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import Field from '../../parts/Field.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import type { Choice } from '../../parts/types';
  import { slugOf } from '../../parts/slug';
  import OwnerAndRole from './OwnerAndRole.svelte';

  let { onclose }: { onclose: () => void } = $props();

  let name = $state('');
  let typedSlug = $state<string>();
  let owner = $state<Choice | null>(null);
  let role = $state('');
  const slug = $derived(typedSlug ?? slugOf(name));

  const change = new Change('project create', () =>
    name.trim() ? { name, slug, owner: owner?.value, default_role: role || undefined } : null,
  );
</script>

<ChangeDialog
  {change}
  {onclose}
  title="New {projectTerm()}"
  submitLabel="Create {projectTerm()}"
  ondone={({ id }) => navigate(['projects', id], {}, { replace: true })}
>
  <div class="row">
    <Field label="Name" error={change.errorFor('name')}><TextInput bind:value={name} /></Field>
    <Field label="Slug" hint="For scripts. It never changes." error={change.errorFor('slug')}>
      <TextInput mono spellcheck="false" bind:value={() => slug, (typed) => (typedSlug = typed)} />
    </Field>
  </div>
  <OwnerAndRole bind:owner bind:role {change} />
</ChangeDialog>
