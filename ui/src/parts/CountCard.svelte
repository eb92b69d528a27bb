<!-- @component A labelled number that toggles a filter or is a link. -->
<script lang="ts">
  import { formatNumber } from './format';

  interface Props {
    label: string;
    /** Undefined while loading. */
    count: number | undefined;
    pressed?: boolean;
    onclick?: () => void;
    /** Makes it a link instead of a toggle. */
    href?: string;
  }

  let { label, count, pressed = false, onclick, href }: Props = $props();
</script>

{#snippet content()}
  <span class="truncate muted small">{label}</span>
  <span class="count numeric">{count === undefined ? '–' : formatNumber(count)}</span>
{/snippet}

{#if href}
  <a class="count-card" {href}>{@render content()}</a>
{:else}
  <button type="button" class="count-card" aria-pressed={pressed} onclick={() => onclick?.()}>
    {@render content()}
  </button>
{/if}

<style>
  .count-card {
    flex: 1 1 auto;
    min-width: 0;
    padding: var(--space-2) var(--space-3);
    border: var(--hairline);
    border-radius: var(--radius);
    color: inherit;
    text-align: left;
    text-decoration: none;
  }
  .count-card:hover {
    background: var(--bg-hover);
  }
  .count-card[aria-pressed='true'] {
    border-color: var(--accent);
    background: var(--accent-soft);
  }
  .count {
    display: block;
    font-size: var(--text-xl);
    font-weight: 600;
    line-height: 24px;
  }
</style>
