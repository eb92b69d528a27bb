<!-- @component Why a file or server cannot be opened, and what to try. -->
<script lang="ts">
  import type { Code, Problem } from '../../api/generated';
  import { reloadSession } from '../../app/connection.svelte';
  import { openSaved, overlays } from '../../app/overlays.svelte';
  import { session } from '../../app/session.svelte';
  import { Submission } from '../../app/submission.svelte';
  import Banner from '../../parts/Banner.svelte';
  import Button from '../../parts/Button.svelte';
  import AuthLayout from './AuthLayout.svelte';

  let { problem }: { problem: Problem } = $props();

  const TITLES: Partial<Record<Code, string>> = {
    unreachable: 'The server cannot be reached',
    bad_certificate: 'The server’s certificate is not trusted',
    not_rolebook: 'This is not a Rolebook server',
    version_mismatch: 'The server has another version',
    newer_file: 'This directory needs a newer Rolebook',
  };

  const current = $derived(session.shell?.current);
  const retry = new Submission();
</script>

<AuthLayout title={TITLES[problem.code] ?? `${current?.name ?? 'Rolebook'} could not be opened`}>
  <Banner tone="danger">{problem.message}</Banner>
  <div class="stack tight">
    <Button
      variant="primary"
      busy={retry.busy}
      onclick={() => retry.run(() => (current ? openSaved(current) : reloadSession()))}
    >
      Try again
    </Button>
    {#if current?.kind === 'demo'}
      <Button onclick={() => (overlays.dialog = { name: 'reset-demo' })}>Reset the demo</Button>
    {:else if current}
      {#if problem.code === 'bad_certificate'}
        <Button onclick={() => (overlays.dialog = { name: 'add-server' })}>
          Choose a CA certificate
        </Button>
      {/if}
      <Button onclick={() => (overlays.dialog = { name: 'forget', saved: current })}>
        Forget this {current.kind}
      </Button>
    {/if}
  </div>
</AuthLayout>
