<!-- @component Edits the SMTP settings. -->
<script lang="ts">
  import type { MailSecurity, Settings } from '../../api/generated';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import Field from '../../parts/Field.svelte';
  import PasswordInput from '../../parts/PasswordInput.svelte';
  import Select from '../../parts/Select.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import { Edit } from '../../change/edit.svelte';
  import EditConflict from './EditConflict.svelte';
  import { describeMail, mailForm, SECURITY } from './mail';

  let { settings, onclose }: { settings: Settings; onclose: () => void } = $props();

  // svelte-ignore state_referenced_locally
  const edit = new Edit(settings, mailForm);
  const change = new Change(
    'settings update',
    () => {
      const { password, ...mail } = edit.form;
      return edit.changes && { mail, mail_password: password || null, version: edit.version };
    },
    { preview: false },
  );

  const options = Object.entries(SECURITY).map(([value, { label }]) => ({
    value: value as MailSecurity,
    label,
  }));
  const passwordHint = $derived.by(() => {
    if (!settings.has_mail_password) return undefined;
    return edit.changes?.host
      ? 'A new server needs its password entered again.'
      : 'Leave it empty to keep the saved one.';
  });

  function chooseSecurity(security: MailSecurity) {
    if (edit.form.port === SECURITY[edit.form.security].port)
      edit.form.port = SECURITY[security].port;
    edit.form.security = security;
  }
</script>

<ChangeDialog {change} {onclose} title="Mail server">
  <Field label="SMTP server" error={change.errorFor('mail.host')}>
    <TextInput required placeholder="smtp.example.org" bind:value={edit.form.host} />
  </Field>
  <div class="pair">
    <Field label="Encryption" error={change.errorFor('mail.security')}>
      <Select {options} value={edit.form.security} onchange={chooseSecurity} />
    </Field>
    <Field label="Port" error={change.errorFor('mail.port')}>
      <TextInput required type="number" min={1} max={65535} bind:value={edit.form.port} />
    </Field>
    <Field label="Username" optional error={change.errorFor('mail.username')}>
      <TextInput bind:value={edit.form.username} />
    </Field>
    <Field label="Password" optional hint={passwordHint} error={change.errorFor('mail_password')}>
      <PasswordInput autocomplete="new-password" bind:value={edit.form.password} />
    </Field>
  </div>
  <Field label="Sender's address" error={change.errorFor('mail.from')}>
    <TextInput
      required
      inputmode="email"
      placeholder="rolebook@example.org"
      bind:value={edit.form.from}
    />
  </Field>
  <EditConflict problem={change.problem} {edit} describe={describeMail} />
</ChangeDialog>

<style>
  .pair {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    align-items: start;
    gap: var(--space-4);
  }
</style>
