<!-- @component Creates a group, and opens its page. -->
<script lang="ts">
  import { navigate, setQuery } from '../../app/router.svelte';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import { finishedConditions } from '../roles/rules';
  import GroupFields, { type GroupForm } from './GroupFields.svelte';

  let form = $state<GroupForm>({ name: '', description: '', where: [] });
  const change = new Change('group create', () => {
    const where = finishedConditions(form.where);
    return form.name.trim() && where ? { ...form, where } : null;
  });
</script>

<ChangeDialog
  {change}
  size="lg"
  title="New group"
  submitLabel="Create group"
  onclose={() => setQuery({ new: null })}
  ondone={({ id }) => navigate(['groups', id], {}, { replace: true })}
>
  <GroupFields bind:form errorFor={(field) => change.errorFor(field)} />
</ChangeDialog>
