<!-- @component Confirms a new address with its code. -->
<script lang="ts">
  import { call } from '../../api/backend';
  import type { CodeInfo } from '../../api/generated';
  import { reloadSession } from '../../app/connection.svelte';
  import { navigate } from '../../app/router.svelte';
  import { Submission } from '../../app/submission.svelte';
  import { toast } from '../../parts/toast.svelte';
  import AuthLayout from '../welcome/AuthLayout.svelte';
  import AuthForm from './AuthForm.svelte';
  import BackButton from './BackButton.svelte';

  let { token, code }: { token: string; code: CodeInfo } = $props();

  const submission = new Submission();

  async function confirm() {
    await call('auth confirm-email', { token });
    await reloadSession();
    toast(`${code.login} is confirmed.`);
    navigate('/overview', {}, { replace: true });
  }
</script>

<AuthLayout
  title="Confirm your new address"
  description="{code.login} becomes the address that you sign in with."
>
  <AuthForm {submission} submitLabel="Confirm address" onsubmit={() => submission.run(confirm)} />
  <BackButton />
</AuthLayout>
