<!-- @component One history entry, with every change's before and after. -->
<script lang="ts">
  import Undo2 from '@lucide/svelte/icons/undo-2';
  import { useQuery } from '../../api/query.svelte';
  import { href, route } from '../../app/router.svelte';
  import { undoing } from '../../change/perform.svelte';
  import Banner from '../../parts/Banner.svelte';
  import Button from '../../parts/Button.svelte';
  import { formatCount, formatDateTime, formatNumber } from '../../parts/format';
  import Section from '../../parts/Section.svelte';
  import SidePanel from '../../parts/SidePanel.svelte';
  import { byline } from './entries';
  import FieldChanges from './FieldChanges.svelte';
  import Loaded from '../../parts/Loaded.svelte';
  import Pager from '../../parts/Pager.svelte';
  import RemovedByUndo from './RemovedByUndo.svelte';

  let { revision, onclose }: { revision: number; onclose: () => void } = $props();

  const PAGE = 50;
  let offset = $state(0);
  const shown = useQuery('history show', () => ({ revision, offset, limit: PAGE }), { keep: true });
</script>

{#snippet link(other: number, text: string)}
  <a href={href(`/history/${other}`, route.query)}>{text}</a>
{/snippet}

<SidePanel
  title="Change {formatNumber(revision)}"
  subtitle={shown.data && formatDateTime(shown.data.at)}
  {onclose}
>
  {#snippet actions()}
    {#if shown.data}
      <Button
        icon={Undo2}
        unavailable={shown.data.undo.reason}
        onclick={() => (undoing.revision = revision)}
      >
        Undo
      </Button>
    {/if}
  {/snippet}
  <Loaded query={shown} compact>
    {#snippet children(entry)}
      <div>
        <p><strong>{entry.summary}</strong></p>
        <p class="muted">{byline(entry)}</p>
      </div>
      {#if entry.undone_by !== null}
        <Banner>This was undone by {@render link(entry.undone_by, 'a later change')}.</Banner>
      {/if}
      {#if entry.undoes !== null}
        <Banner>This undid {@render link(entry.undoes, 'an earlier change')}.</Banner>
      {/if}
      <RemovedByUndo {entry} />
      <Section level={3} title="{formatCount(entry.change_count, 'record')} changed">
        <Pager bind:offset size={PAGE} total={entry.change_count} />
        <ol>
          {#each entry.changes as { sentence, fields }, index (index)}
            <li>
              <p>{sentence}</p>
              <FieldChanges {fields} />
            </li>
          {/each}
        </ol>
      </Section>
    {/snippet}
  </Loaded>
</SidePanel>

<style>
  ol {
    padding: 0;
    list-style: none;
  }
  li {
    padding: var(--space-2) 0;
    border-top: var(--hairline);
  }
</style>
