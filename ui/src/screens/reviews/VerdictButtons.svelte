<!-- @component Keep and Revoke for one grant. -->
<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import X from '@lucide/svelte/icons/x';
  import type { ReviewItem, Verdict } from '../../api/generated';
  import Button from '../../parts/Button.svelte';

  let { item, ondecide }: { item: ReviewItem; ondecide: (verdict: Verdict) => void } = $props();

  const VERDICTS = [
    { verdict: 'keep', label: 'Keep', icon: Check, variant: 'primary' },
    { verdict: 'revoke', label: 'Revoke', icon: X, variant: 'danger' },
  ] as const;
</script>

<div class="row">
  {#each VERDICTS as { verdict, label, icon, variant } (verdict)}
    {@const chosen = item.verdict === verdict}
    <Button
      size="sm"
      icon={chosen ? icon : undefined}
      variant={chosen ? variant : 'secondary'}
      aria-pressed={chosen}
      tip={chosen && item.decided_by ? `Decided by ${item.decided_by.name}` : undefined}
      unavailable={item.decide.reason}
      onclick={() => chosen || ondecide(verdict)}
    >
      {label}
    </Button>
  {/each}
</div>

<style>
  div > :global(.button) {
    width: 78px;
  }
</style>
