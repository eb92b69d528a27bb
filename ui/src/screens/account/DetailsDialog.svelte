<!-- @component Edits one's own name and phone number. -->
<script lang="ts">
  import type { Me } from '../../api/generated';
  import { reloadSession } from '../../app/connection.svelte';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import Field from '../../parts/Field.svelte';
  import TextInput from '../../parts/TextInput.svelte';

  let { me, onclose }: { me: Me; onclose: () => void } = $props();

  // svelte-ignore state_referenced_locally
  const opened = { name: me.name ?? '', phone: me.phone ?? '' };
  const form = $state({ ...opened });
  const edited = (field: keyof typeof form) => (form[field] === opened[field] ? null : form[field]);

  const change = new Change(
    'my update',
    () => {
      const name = edited('name');
      const phone = edited('phone');
      return name === null && phone === null ? null : { name, phone };
    },
    { preview: false, undoable: false },
  );

  function ondone() {
    onclose();
    void reloadSession();
  }
</script>

<ChangeDialog {change} {onclose} {ondone} size="sm" title="Edit my details">
  <Field label="Name" optional error={change.errorFor('name')}>
    <TextInput autocomplete="name" bind:value={form.name} />
  </Field>
  <Field label="Phone" optional error={change.errorFor('phone')}>
    <TextInput type="tel" autocomplete="tel" bind:value={form.phone} />
  </Field>
</ChangeDialog>
