<!-- @component What restoring a backup would bring back and lose. -->
<script lang="ts">
  import type { Restored } from '../../api/generated';
  import EffectList from '../../change/EffectList.svelte';
  import Badge from '../../parts/Badge.svelte';
  import Banner from '../../parts/Banner.svelte';
  import { formatCount, formatList, formatNumber } from '../../parts/format';

  let { report }: { report: Restored } = $props();

  const MAX_UNFOLDED = 5;
  // The most dangerous first: ways in, then access, then what is lost.
  const differences = $derived(
    [
      {
        title: 'Demoted superadmins who would be superadmins again',
        ...report.returning_superadmins,
      },
      { title: 'Blocked or deleted people who would be active again', ...report.returning_people },
      { title: 'People whose earlier password would work again', ...report.returning_passwords },
      {
        title: 'People whose two-factor would be off, or on an earlier phone',
        ...report.returning_two_factor,
      },
      {
        title: 'Earlier addresses that would get reset links again',
        ...report.returning_addresses,
      },
      {
        title: 'SSO, mail and webhook connections that would be back',
        ...report.returning_connections,
      },
      { title: 'Revoked keys that would work again', ...report.returning_keys },
      { title: 'Suspended or deleted bots that would be active again', ...report.returning_bots },
      { title: 'Invitations whose codes would work again', ...report.returning_invitations },
      { title: 'Removed roles that would be back', ...report.returning_grants },
      { title: 'Removed group members who would be back', ...report.returning_group_members },
      { title: 'People added since, who would be lost', ...report.lost_people },
    ].filter(({ count }) => count > 0),
  );
</script>

{#each differences as { title, count, names } (title)}
  <details open={count <= MAX_UNFOLDED}>
    <summary>{title} <Badge tone="warning">{formatNumber(count)}</Badge></summary>
    <ul class="muted">
      {#each names as name, index (index)}<li>{name}</li>{/each}
      {#if count > names.length}<li>and {formatCount(count - names.length, 'other')}</li>{/if}
    </ul>
  </details>
{:else}
  <p>Nobody would be lost, and no removed person, role or way to sign in would come back.</p>
{/each}
{#if report.effect.people}
  <section aria-label="Effect on access">
    <p class="small muted">Effect on access</p>
    <EffectList effect={report.effect} />
  </section>
{/if}
{#if report.set_up_again.length > 0}
  <Banner tone="warning" title="This backup came without its install key">
    You will have to set up again: {formatList(report.set_up_again)}.
  </Banner>
{/if}

<style>
  summary {
    min-height: 24px;
    cursor: pointer;
  }

  ul {
    margin: 0;
    padding-left: var(--space-8);
    overflow-wrap: anywhere;
  }
</style>
