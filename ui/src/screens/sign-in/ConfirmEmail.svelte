<script lang="ts">
  import { call } from '../../api/backend';
  import type { CodeInfo } from '../../api/generated';
  import { reloadSession } from '../../app/connection.svelte';
  import { navigate } from '../../app/router.svelte';
  import { Submission } from '../../app/submission.svelte';
  import { toast } from '../../parts/toast.svelte';
  import Gate from '../welcome/Gate.svelte';
  import GateForm from './GateForm.svelte';
  import WayBack from './WayBack.svelte';

  let { token, code }: { token: string; code: CodeInfo } = $props();

  const submission = new Submission();

  async function confirm() {
    await call('auth confirm-email', { token });
    await reloadSession();
    toast(`${code.login} is confirmed.`);
    navigate('/overview', {}, { replace: true });
  }
</script>

<Gate
  title="Confirm your new address"
  description="{code.login} becomes the address that you sign in with."
>
  <GateForm {submission} submitLabel="Confirm address" onsubmit={() => submission.run(confirm)} />
  <WayBack />
</Gate>
