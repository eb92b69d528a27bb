<!-- @component Creates a directory file with its owner. -->
<script lang="ts">
  import { runShell } from '../../app/connection.svelte';
  import { session } from '../../app/session.svelte';
  import { Submission } from '../../app/submission.svelte';
  import Checkbox from '../../parts/Checkbox.svelte';
  import Dialog from '../../parts/Dialog.svelte';
  import Field from '../../parts/Field.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import NewPassword from '../sign-in/NewPassword.svelte';

  let { onclose }: { onclose: () => void } = $props();

  const form = $state({
    organisation: '',
    name: '',
    email: '',
    password: '',
    remember: true,
    choose_location: false,
  });
  const submission = new Submission('organisation', 'name', 'email', 'password');
  const usualPath = $derived(session.shell?.new_directory_path);

  async function create() {
    const before = session.shell?.current;
    const { current } = await runShell({
      command: 'create_directory',
      ...form,
      name: form.name.trim() || null,
    });
    // Nothing was made if they chose no place for the file.
    const opened = current?.location !== before?.location || (before?.problem && !current?.problem);
    if (opened) onclose();
  }
</script>

<Dialog
  title="Start a new directory"
  description="You become its owner, and can add people next."
  submitLabel="Create directory"
  error={submission.error}
  onsubmit={() => submission.run(create)}
  {onclose}
>
  <Field label="Organisation" error={submission.errorFor('organisation')}>
    <TextInput bind:value={form.organisation} required autocomplete="organization" />
  </Field>
  <div class="pair">
    <Field label="Your name" optional error={submission.errorFor('name')}>
      <TextInput bind:value={form.name} autocomplete="name" />
    </Field>
    <Field label="E-mail" error={submission.errorFor('email')}>
      <TextInput bind:value={form.email} required inputmode="email" autocomplete="username" />
    </Field>
  </div>
  <NewPassword
    bind:value={form.password}
    personal={[form.name, form.email]}
    error={submission.errorFor('password')}
  />
  <div class="stack tight">
    <Checkbox label="Stay signed in" bind:checked={form.remember} />
    {#if usualPath}
      <Checkbox
        label="Choose where the file goes"
        hint={form.choose_location ? 'You will be asked next.' : `Otherwise: ${usualPath}`}
        bind:checked={form.choose_location}
      />
    {:else}
      <p class="muted small">Next, you choose where the file goes.</p>
    {/if}
  </div>
</Dialog>

<style>
  .pair {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    align-items: start;
    gap: var(--space-3);
  }
</style>
