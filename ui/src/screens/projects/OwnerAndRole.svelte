<!-- @component The fields that creating and editing a project share. -->
<script lang="ts">
  import { useQuery } from '../../api/query.svelte';
  import { projectTerm } from '../../app/session.svelte';
  import { searchPeople } from '../../change/choices';
  import Combobox from '../../parts/Combobox.svelte';
  import Field from '../../parts/Field.svelte';
  import Select from '../../parts/Select.svelte';
  import type { Choice } from '../../parts/types';
  import { rolesForScope } from '../access/holdings';

  interface Props {
    owner: Choice | null;
    role: string;
    /** Left out while it is being created. */
    project?: string;
    change: { errorFor: (field: string) => string | undefined };
  }

  let { owner = $bindable(), role = $bindable(), project, change }: Props = $props();

  const options = useQuery('access options', () => ({ project }));
  const roles = $derived(rolesForScope(options.data?.items ?? [], false));
</script>

<Field
  label="Owner"
  hint="The owner administers the {projectTerm()}."
  error={change.errorFor('owner')}
>
  <Combobox
    search={searchPeople}
    bind:value={owner}
    required={Boolean(project)}
    placeholder={project ? 'Find a person' : 'You'}
  />
</Field>
<Field
  label="Role for new members"
  hint="Everyone who joins the organisation from now on gets it here."
  error={change.errorFor('default_role')}
>
  <Select options={[{ value: '', label: 'No role' }, ...roles]} bind:value={role} />
</Field>
