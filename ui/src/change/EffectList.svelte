<!-- @component Who gains and loses what, in words. -->
<script lang="ts">
  import Minus from '@lucide/svelte/icons/minus';
  import Plus from '@lucide/svelte/icons/plus';
  import type { Effect } from '../api/generated';
  import Badge from '../parts/Badge.svelte';
  import Button from '../parts/Button.svelte';
  import { formatCount, formatList } from '../parts/format';

  let { effect, max = 6 }: { effect: Effect; max?: number } = $props();
  let expanded = $state(false);
  const shown = $derived(expanded ? effect.lines : effect.lines.slice(0, max));
</script>

<ul>
  {#each shown as line, index (index)}
    {@const others = line.count - line.who.length}
    <li>
      <span class="sign" class:gains={line.gains} aria-hidden="true">
        {#if line.gains}<Plus size={14} />{:else}<Minus size={14} />{/if}
      </span>
      <details>
        <summary>
          {line.sentence}
          {#if line.from}<Badge>Later</Badge>{/if}
        </summary>
        {#if line.count > 1}
          <p class="small muted">
            {formatList([
              ...line.who.map(({ name }) => name),
              ...(others ? [formatCount(others, 'other')] : []),
            ])}
          </p>
        {/if}
        <p class="small muted mono">{line.permissions.join(', ')}</p>
      </details>
    </li>
  {/each}
</ul>
{#if shown.length < effect.lines.length}
  <div>
    <Button size="sm" variant="ghost" onclick={() => (expanded = true)}>
      Show {formatCount(effect.lines.length - shown.length, 'more line')}
    </Button>
  </div>
{:else if effect.more}
  <p class="small muted">And {formatCount(effect.more, 'more line')}.</p>
{/if}

<style>
  ul {
    margin: 0;
    padding: 0;
    list-style: none;
  }

  li {
    display: grid;
    grid-template-columns: 20px minmax(0, 1fr);
    overflow-wrap: anywhere;
  }

  .sign {
    padding-top: 5px;
    color: var(--danger);
  }

  .gains {
    color: var(--success);
  }

  summary {
    min-height: 24px;
    padding: 2px 0;
    list-style: none;
    cursor: pointer;
  }

  summary::-webkit-details-marker {
    display: none;
  }
</style>
