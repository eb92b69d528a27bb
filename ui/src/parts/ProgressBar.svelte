<!-- @component A labelled bar for a known or unknown amount of work. -->
<script lang="ts">
  import Button from './Button.svelte';

  interface Props {
    label: string;
    /** Left out when the amount of work is unknown. */
    value?: number | null;
    max?: number;
    detail?: string;
    oncancel?: () => void;
  }

  let { label, value, max = 1, detail, oncancel }: Props = $props();

  const percent = $derived(
    value == null || max <= 0 ? undefined : Math.round(Math.min(value / max, 1) * 100),
  );
</script>

<div class="stack tight">
  <div class="row">
    <span class="grow truncate">{label}</span>
    <span class="muted small numeric">
      {detail ?? (percent === undefined ? '' : `${percent}%`)}
    </span>
    {#if oncancel}<Button size="sm" onclick={() => oncancel()}>Cancel</Button>{/if}
  </div>
  <div
    class="track"
    role="progressbar"
    aria-label={label}
    aria-valuenow={percent}
    aria-valuetext={detail}
  >
    <div class="bar" class:unknown={percent === undefined} style:width="{percent ?? 30}%"></div>
  </div>
</div>

<style>
  .track {
    height: 4px;
    overflow: hidden;
    border-radius: 2px;
    background: var(--bg-active);
  }
  .bar {
    height: 100%;
    border-radius: 2px;
    background: var(--accent);
    transition: width 0.2s;
  }
  .unknown {
    animation: sweep 1.2s ease-in-out infinite;
  }
  @keyframes sweep {
    from {
      translate: -100%;
    }
    to {
      translate: 340%;
    }
  }
</style>
