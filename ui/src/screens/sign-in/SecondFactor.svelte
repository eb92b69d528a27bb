<!-- @component Asks for a two-factor or recovery code. -->
<script lang="ts">
  import Button from '../../parts/Button.svelte';
  import Field from '../../parts/Field.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import AuthLayout from '../welcome/AuthLayout.svelte';
  import { attempt } from './attempt.svelte';
  import AuthForm from './AuthForm.svelte';

  const { submission } = attempt;
  let code = $state('');
</script>

<AuthLayout title="Two-factor sign-in" description="Enter the code from your authenticator app.">
  <AuthForm
    {submission}
    submitLabel="Verify"
    onsubmit={() => attempt.withSecondFactor(code.trim())}
  >
    <Field
      label="Code"
      hint="Without your phone, enter a recovery code. If you have none, ask an admin to reset your two-factor sign-in."
      error={submission.errorFor('totp')}
    >
      <TextInput bind:value={code} mono required pattern=".*\S.*" autocomplete="one-time-code" />
    </Field>
  </AuthForm>
  <Button variant="ghost" onclick={() => attempt.startOver()}>Back to sign-in</Button>
</AuthLayout>
