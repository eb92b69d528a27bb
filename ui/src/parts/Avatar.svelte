<!-- @component Initials or an icon in a circle. -->
<script lang="ts">
  import type { Icon } from './types';

  /** An icon stands in for initials on a group or a bot. */
  let { name, size = 24, icon: Glyph }: { name: string; size?: number; icon?: Icon } = $props();

  const initials = $derived.by(() => {
    const words = name
      .normalize()
      .replace(/@.*/, '')
      .split(/[\s._]+/);
    const letters = words.flatMap((word) => word.match(/[\p{L}\p{N}]/u) ?? []);
    return [letters[0] ?? '?', letters.slice(1).at(-1)].join('').toUpperCase();
  });
</script>

<span aria-hidden="true" style:--size="{size}px" data-initials={Glyph ? '' : initials}>
  {#if Glyph}<Glyph size={Math.round(size * 0.58)} />{/if}
</span>

<style>
  span {
    display: inline-flex;
    flex: none;
    align-items: center;
    justify-content: center;
    width: var(--size);
    height: var(--size);
    border-radius: 50%;
    background: var(--bg-active);
    color: var(--text-muted);
    font-size: calc(var(--size) * 0.4);
    font-weight: 600;
    line-height: 1;
  }
  /* Generated, so that initials stay out of copied text. */
  span::before {
    content: attr(data-initials);
  }
</style>
