<!-- @component The findings that open as a list. They are rare, so their code loads when one is opened. -->
<script lang="ts">
  import type { Finding } from '../../api/generated';
  import Dialog from '../../parts/Dialog.svelte';
  import ErrorState from '../../parts/ErrorState.svelte';

  interface Props {
    kind: string;
    findings: Finding[];
    onclose: () => void;
  }

  let { kind, findings, onclose }: Props = $props();

  const subjects = $derived(findings.find((finding) => finding.kind === kind)?.subjects ?? []);
</script>

{#snippet failed()}
  <Dialog title="Something went wrong" size="sm" {onclose}>
    <ErrorState
      compact
      message="The server cannot be reached, or has a newer version of this page."
      onretry={() => location.reload()}
    />
  </Dialog>
{/snippet}

{#if kind === 'open_questions'}
  {#await import('../sources/QuestionsDialog.svelte') then dialog}
    <dialog.default {onclose} />
  {:catch}
    {@render failed()}
  {/await}
{:else if kind === 'lookalike_accounts' || kind === 'lookalike_groups'}
  {#await import('./LookalikesDialog.svelte') then dialog}
    <dialog.default
      screen={kind === 'lookalike_groups' ? 'groups' : 'people'}
      {subjects}
      {onclose}
    />
  {:catch}
    {@render failed()}
  {/await}
{/if}
