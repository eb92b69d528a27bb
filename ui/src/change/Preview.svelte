<!-- @component What a change will do, before it is made. -->
<script lang="ts">
  import type { Outcome } from '../api/generated';
  import type { ChangeKind } from '../api/types';
  import EffectList from './EffectList.svelte';
  import Warnings from './Warnings.svelte';

  interface Props {
    preview: Outcome | null;
    /** A newer preview is on its way. */
    pending?: boolean;
  }

  let { preview, pending = false }: Props = $props();

  const ABOUT_ACCESS: ChangeKind[] = [
    'role_given',
    'role_removed',
    'joined_group',
    'left_group',
    'group_nested',
    'group_unnested',
    'role_edited',
    'role_deleted',
  ];
  const aboutAccess = $derived(
    preview?.changes.some(({ deed: kind }) => ABOUT_ACCESS.includes(kind)),
  );
</script>

<div
  class="stack tight"
  class:empty={!preview?.effect.people && !aboutAccess && !preview?.warnings.length}
  aria-live="polite"
  aria-busy={pending}
>
  {#if preview}
    <Warnings warnings={preview.warnings} />
    {#if preview.effect.people || aboutAccess}
      <section aria-label="Effect on access">
        <p class="small muted">Effect on access</p>
        {#if preview.effect.people}
          <EffectList effect={preview.effect} />
        {:else}
          <p>Nobody gains or loses a permission.</p>
        {/if}
      </section>
    {/if}
  {/if}
</div>

<style>
  /* Out of the layout but still in the page, so that what appears in it is announced. */
  .empty {
    position: absolute;
  }

  section {
    padding: 8px 12px;
    border: 1px solid var(--border);
    border-radius: var(--radius);
    background: var(--bg-subtle);
  }
</style>
