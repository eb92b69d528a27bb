<!-- @component One permission in a role's grid: held, inherited or limited. -->
<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import CornerDownRight from '@lucide/svelte/icons/corner-down-right';
  import Funnel from '@lucide/svelte/icons/funnel';
  import Lock from '@lucide/svelte/icons/lock';
  import Minus from '@lucide/svelte/icons/minus';
  import type { InheritedRule, Permission, Rule } from '../../api/generated';
  import Checkbox from '../../parts/Checkbox.svelte';
  import { formatList } from '../../parts/format';
  import { tooltip } from '../../parts/tooltip';
  import { RESERVED } from './catalogue';
  import { describeLimits, isLimited } from './rules';

  interface Props {
    permission: Permission;
    rules: Rule[];
    inherited: InheritedRule[];
    onchange?: (name: string, allowed: boolean) => void;
  }

  let { permission, rules, inherited, onchange }: Props = $props();

  const allows = (rule: Rule) => rule.allow.includes(permission.name);
  const own = $derived(rules.some((rule) => allows(rule) && !isLimited(rule)));
  const sources = $derived([
    ...new Set(
      inherited.filter(({ rule }) => allows(rule) && !isLimited(rule)).map(({ from }) => from.name),
    ),
  ]);
  const held = $derived(own || sources.length > 0);
  const limits = $derived(
    [...rules.map((rule) => ({ rule, from: null })), ...inherited]
      .filter(({ rule }) => allows(rule) && isLimited(rule))
      .map(
        ({ rule, from }) => `Allowed ${describeLimits(rule)}${from ? ` (from ${from.name})` : ''}.`,
      ),
  );

  const mark = $derived.by(() => {
    if (onchange && permission.reserved) return { icon: Lock, note: RESERVED };
    if (sources.length)
      return { icon: CornerDownRight, note: `Inherited from ${formatList(sources)}.` };
    return limits.length && !own ? { icon: Funnel, note: limits.join(' ') } : null;
  });
  const fixed = $derived(onchange && (permission.reserved || (held && !own)));
  const tip = $derived([permission.description, mark?.note].filter(Boolean).join(' · '));
</script>

<div class="cell" {@attach tooltip(fixed ? null : tip)}>
  {#if onchange}
    <Checkbox
      hideLabel
      label={permission.name}
      hint={tip}
      checked={held}
      unavailable={fixed ? mark?.note : null}
      onchange={(allowed) => onchange(permission.name, allowed)}
    />
  {:else}
    <span class="sign" class:held>
      {#if held}<Check size={16} />{:else}<Minus size={12} />{/if}
    </span>
    <span class="visually-hidden">
      {held ? 'Allowed.' : ''}
      {mark?.note ?? (held ? '' : 'Not allowed.')}
    </span>
  {/if}
  {#if mark}<span class="mark muted"><mark.icon size={12} /></span>{/if}
</div>

<style>
  .cell {
    position: relative;
    width: 24px;
    margin: auto;
  }
  .sign {
    display: grid;
    place-items: center;
    height: 24px;
    color: var(--text-muted);
  }
  .held {
    color: var(--accent-text);
  }
  .mark {
    position: absolute;
    top: 6px;
    left: 100%;
    display: flex;
  }
</style>
