<!-- @component A person, group or bot in a list of members. -->
<script lang="ts">
  import Bot from '@lucide/svelte/icons/bot';
  import Users from '@lucide/svelte/icons/users';
  import type { HolderView } from '../../api/generated';
  import { href } from '../../app/router.svelte';
  import { can } from '../../app/session.svelte';
  import { holderChoice } from '../../change/choices';
  import Avatar from '../../parts/Avatar.svelte';
  import StatusBadge from '../../parts/StatusBadge.svelte';

  let { holder }: { holder: HolderView } = $props();

  const KINDS = {
    person: { screen: 'people', needs: 'user:read', icon: undefined },
    group: { screen: 'groups', needs: 'group:read', icon: Users },
    bot: { screen: 'bots', needs: 'bot:manage', icon: Bot },
  };
  const { screen, needs, icon } = $derived(KINDS[holder.kind]);
</script>

<div class="row">
  <Avatar name={holder.name} {icon} />
  <div class="text">
    <div class="truncate">
      {#if can(needs)}<a href={href([screen, holder.id])}>{holder.name}</a>{:else}{holder.name}{/if}
    </div>
    <div class="truncate muted small">{holderChoice(holder).description}</div>
  </div>
  {#if holder.status && holder.status !== 'active'}<StatusBadge status={holder.status} />{/if}
</div>

<style>
  .text {
    min-width: 0;
  }
  a {
    color: inherit;
    font-weight: 500;
    outline-offset: -2px;
    text-decoration: none;
  }
</style>
