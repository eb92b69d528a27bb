<!-- @component The access form. -->
<script lang="ts">
  import type { Input } from '../../api/types';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import { searchHolders } from '../../change/choices';
  import Field from '../../parts/Field.svelte';
  import MultiCombobox from '../../parts/MultiCombobox.svelte';
  import type { Choice } from '../../parts/types';
  import AccessPicker from './AccessPicker.svelte';

  type AccessChange = Input<'access change'>;

  interface Props {
    /** Without it, the dialog asks who. */
    selection?: Pick<AccessChange, 'people' | 'matching' | 'except'>;
    holderName?: string;
    project?: string;
    role?: string;
    onclose: () => void;
  }

  let { selection, holderName, project, role, onclose }: Props = $props();

  let holders = $state<Choice[]>([]);
  let add = $state<NonNullable<AccessChange['add']>>([]);

  const change = new Change('access change', () =>
    add.length && (selection || holders.length)
      ? { ...(selection ?? { people: holders.map(({ value }) => value) }), add }
      : null,
  );
</script>

<ChangeDialog
  {change}
  {onclose}
  title={holderName ? `Give access to ${holderName}` : 'Give access'}
  submitLabel="Give access"
>
  {#if !selection}
    <Field
      label="Who"
      hint="To add someone who is not listed, type their whole e-mail address."
      error={change.errorFor('people')}
    >
      <MultiCombobox
        search={searchHolders}
        bind:value={holders}
        placeholder="People, groups or bots"
      />
    </Field>
  {/if}
  <AccessPicker
    bind:value={add}
    preset={{ role, project }}
    error={change.errorFor('role', 'project')}
    errors={{ until: change.errorFor('until'), reason: change.errorFor('reason') }}
  />
</ChangeDialog>
