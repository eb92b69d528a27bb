<!-- @component Edits the organisation's name, word for a project, time zone and two-factor rule. -->
<script lang="ts">
  import type { Organisation, ProjectWord } from '../../api/generated';
  import { reloadSession } from '../../app/connection.svelte';
  import { session } from '../../app/session.svelte';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import Banner from '../../parts/Banner.svelte';
  import Combobox from '../../parts/Combobox.svelte';
  import Field from '../../parts/Field.svelte';
  import RadioCards from '../../parts/RadioCards.svelte';
  import Switch from '../../parts/Switch.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import { Edit } from '../../change/edit.svelte';
  import EditConflict from './EditConflict.svelte';
  import { describeOrganisation, organisationForm, PROJECT_WORDS } from './organisation';
  import { searchZones, zoneChoice } from './timeZones';

  let { organisation, onclose }: { organisation: Organisation; onclose: () => void } = $props();

  // svelte-ignore state_referenced_locally
  const edit = new Edit(organisation, organisationForm);
  const change = new Change('org update', () => edit.changes);
  const words = Object.entries(PROJECT_WORDS).map(([value, label]) => ({
    value: value as ProjectWord,
    label,
  }));

  function ondone() {
    onclose();
    void reloadSession();
  }
</script>

<ChangeDialog {change} {onclose} {ondone} title="Edit the organisation">
  <Field label="Name" error={change.errorFor('name')}>
    <TextInput required bind:value={edit.form.name} />
  </Field>
  <RadioCards
    label="What the screens call a place where access applies"
    options={words}
    columns={3}
    bind:value={edit.form.project_word}
  />
  <Field
    label="Time zone"
    hint="A date without a time begins and ends in it. Dates that are set already do not move."
    error={change.errorFor('time_zone')}
  >
    <Combobox
      required
      search={searchZones}
      placeholder="Search for a city"
      bind:value={
        () => zoneChoice(edit.form.time_zone),
        (zone) => (edit.form.time_zone = zone?.value ?? edit.form.time_zone)
      }
    />
  </Field>
  <Switch
    label="Require two-factor sign-in of admins"
    hint="An admin without it can open only their own account, until they set it up."
    bind:checked={edit.form.admins_need_two_factor}
  />
  {#if edit.changes?.admins_need_two_factor && !session.me?.two_factor}
    <Banner tone="warning">
      You have no two-factor sign-in yet. You will have to set it up next.
    </Banner>
  {/if}
  <EditConflict problem={change.problem} {edit} describe={describeOrganisation} />
</ChangeDialog>
