<!-- @component One path from a person to a permission. A blocked one breaks before its last step. -->
<script lang="ts">
  import Bot from '@lucide/svelte/icons/bot';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import CircleX from '@lucide/svelte/icons/circle-x';
  import KeyRound from '@lucide/svelte/icons/key-round';
  import Shield from '@lucide/svelte/icons/shield';
  import User from '@lucide/svelte/icons/user';
  import Users from '@lucide/svelte/icons/users';
  import type { Path } from '../../api/generated';
  import { formatList } from '../../parts/format';
  import { formatMoment } from '../../parts/zone';

  let { path, number }: { path: Path; number: number } = $props();

  const KINDS = {
    person: { icon: User, label: 'Person' },
    bot: { icon: Bot, label: 'Bot' },
    group: { icon: Users, label: 'Group' },
    role: { icon: Shield, label: 'Role' },
    permission: { icon: KeyRound, label: 'Permission' },
  };

  const terms = $derived(
    [
      `Held ${path.place}`,
      path.until && `until ${formatMoment(path.until)}`,
      path.conditions.length && `only where ${path.conditions.join(' and ')}`,
      path.hides.length && `hiding ${formatList(path.hides)}`,
    ].filter(Boolean),
  );
</script>

<div class="card stack tight" class:blocked={path.obstacle} role="group" aria-label="Path {number}">
  <ol>
    {#each path.steps as { kind, name }, index (index)}
      {@const { icon: Glyph, label } = KINDS[kind]}
      {@const inherited = kind === 'role' && path.steps[index - 1]?.kind === 'role'}
      <li class:goal={kind === 'permission'}>
        {#if index > 0}
          <span class="link" aria-hidden="true">
            {#if path.obstacle && kind === 'permission'}
              <CircleX size={16} />
            {:else}
              <ChevronRight size={14} />
            {/if}
          </span>
        {/if}
        <div class="step">
          <span class="kind muted small">
            <Glyph size={12} />{inherited ? 'Inherited role' : label}
          </span>
          <span class:mono={kind === 'permission'}>{name}</span>
        </div>
      </li>
    {/each}
  </ol>
  <p class="muted">{terms.join(', ')}.</p>
  {#if path.obstacle}<p class="obstacle">Blocked: {path.obstacle.replace(/\.?$/, '.')}</p>{/if}
</div>

<style>
  ol {
    display: flex;
    flex-wrap: wrap;
    row-gap: var(--space-2);
    padding: 0;
    list-style: none;
  }
  li,
  .link,
  .kind {
    display: flex;
    align-items: center;
  }
  .kind {
    gap: var(--space-1);
  }
  .link {
    flex: none;
    margin-right: -4px;
    color: var(--border-control);
  }
  .link::before {
    content: '';
    width: 22px;
    margin-right: -8px;
    border-top: 1px solid;
  }
  .step {
    max-width: 240px;
    padding: 6px 10px;
    border: 1px solid var(--border-strong);
    border-radius: var(--radius);
    background: var(--bg-subtle);
    font-weight: 500;
  }
  .goal .step {
    border-color: var(--success);
    background: var(--success-soft);
  }
  .blocked .goal .step {
    border: 1px dashed var(--danger);
    background: none;
  }
  .blocked .goal .link {
    margin: 0;
    color: var(--danger);
  }
  .blocked .goal .link::before,
  .blocked .goal .link::after {
    content: '';
    width: 12px;
    margin: 0;
    border-top: 1px dashed;
  }
  .obstacle {
    color: var(--danger);
  }
</style>
