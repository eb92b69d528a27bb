<!-- @component One person's roles in one scope. -->
<script lang="ts">
  import type { Holding } from '../../../api/generated';
  import { describe, heldAt, kindOf, shortName, type Scope } from './cells';
  import RoleMark from './RoleMark.svelte';

  let { access, scope }: { access: Holding[]; scope: Scope } = $props();

  const held = $derived(heldAt(access, scope));
  const more = $derived(held.slice(1).filter(({ project }) => !scope || project).length);
  const description = $derived(describe(held, scope));
</script>

<div class="shown" aria-hidden="true" title={description}>
  {#if held[0]}<RoleMark kind={kindOf(held[0], scope)} label={shortName(held[0])} />{/if}
  {#if more}<span class="muted small">+{more}</span>{/if}
</div>
<span class="visually-hidden">{description}</span>

<style>
  .shown {
    display: flex;
    flex: 1;
    align-items: center;
    align-self: stretch;
    gap: 2px;
    min-width: 0;
  }
</style>
