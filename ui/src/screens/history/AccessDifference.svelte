<!-- @component Who gained and lost what between two times. -->
<script lang="ts">
  import { useQuery } from '../../api/query.svelte';
  import EffectList from '../../change/EffectList.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import { formatCount } from '../../parts/format';
  import { formatDayTime } from '../../parts/zone';
  import Section from '../../parts/Section.svelte';
  import Loaded from '../../parts/Loaded.svelte';

  let { from, to }: { from: string; to?: string } = $props();

  const difference = useQuery('history diff', () => ({ from, to }));
  const period = $derived(`From ${formatDayTime(from)} until ${to ? formatDayTime(to) : 'now'}.`);
</script>

<Loaded query={difference}>
  {#snippet children(effect)}
    {#if effect.people}
      <div class="page">
        <Section
          title="Access changed for {formatCount(effect.people, 'person', 'people')}"
          description={period}
        >
          <EffectList {effect} max={50} />
        </Section>
      </div>
    {:else}
      <EmptyState title="Nobody gained or lost a permission" description={period} />
    {/if}
  {/snippet}
</Loaded>
