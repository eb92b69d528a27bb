<!-- @component Keys, with their state and last use. -->
<script lang="ts">
  import KeyRound from '@lucide/svelte/icons/key-round';
  import Plus from '@lucide/svelte/icons/plus';
  import type { Key, KeyState } from '../../api/generated';
  import { useInfiniteList } from '../../api/query.svelte';
  import Badge from '../../parts/Badge.svelte';
  import Button from '../../parts/Button.svelte';
  import Checkbox from '../../parts/Checkbox.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import { formatDay } from '../../parts/zone';
  import RelativeTime from '../../parts/RelativeTime.svelte';
  import type { Tone } from '../../parts/types';
  import BoxedList from '../../parts/BoxedList.svelte';
  import ConfirmChange from '../../change/ConfirmChange.svelte';
  import Loaded from '../../parts/Loaded.svelte';
  import ShowMore from '../../parts/ShowMore.svelte';
  import NewKeyDialog from './NewKeyDialog.svelte';

  interface Props {
    /** Without it, every key that the caller may see. */
    who?: string;
    /** Null offers a new key, a reason shows that as unavailable, and false hides it. */
    create?: string | null | false;
  }

  let { who, create = false }: Props = $props();

  const STATES: Record<KeyState, { label: string; tone: Tone }> = {
    active: { label: 'Active', tone: 'success' },
    paused: { label: 'Paused', tone: 'warning' },
    expired: { label: 'Expired', tone: 'neutral' },
    revoked: { label: 'Revoked', tone: 'neutral' },
  };

  let revoked = $state(false);
  let creating = $state(false);
  let revoking = $state.raw<Key | null>(null);
  const keys = useInfiniteList('key list', () => ({ who, revoked }));

  function termsOf({ holder, role, state, expires_at }: Key) {
    const verb = state === 'expired' ? 'Expired' : 'Expires';
    const expiry = expires_at ? `${verb} ${formatDay(expires_at)}` : 'No expiry';
    return [!who && holder.name, role && `Capped to ${role.name}`, expiry]
      .filter(Boolean)
      .join(' · ');
  }
</script>

<div class="stack tight">
  <div class="row">
    <div class="grow"><Checkbox label="Show revoked keys" bind:checked={revoked} /></div>
    {#if who && create !== false}
      <Button icon={Plus} unavailable={create} onclick={() => (creating = true)}>New key</Button>
    {/if}
  </div>
  <Loaded query={keys.query} compact>
    {#if keys.items?.length}
      <BoxedList label="Keys" items={keys.items}>
        {#snippet text(key)}
          <p>
            {key.name}
            <span class="mono small muted">{key.prefix}…</span>
          </p>
          <p class="small muted">
            {termsOf(key)} ·
            {#if key.last_used_at}Last used{/if}
            <RelativeTime value={key.last_used_at} empty="Never used" />
          </p>
        {/snippet}
        {#snippet actions(key)}
          <Badge tone={STATES[key.state].tone}>{STATES[key.state].label}</Badge>
          <Button
            size="sm"
            aria-label="Revoke {key.name}"
            unavailable={key.state === 'revoked' ? 'It is revoked already.' : null}
            onclick={() => (revoking = key)}
          >
            Revoke
          </Button>
        {/snippet}
      </BoxedList>
      <ShowMore query={keys.query} />
    {:else}
      <EmptyState
        compact
        icon={KeyRound}
        title="No keys"
        description={who
          ? 'A key lets a script or an application act with the roles of its holder.'
          : 'Make a key on the page of a bot, or under My account.'}
      />
    {/if}
  </Loaded>
</div>

{#if creating && who}
  <NewKeyDialog {who} onclose={() => (creating = false)} />
{:else if revoking}
  <ConfirmChange
    name="key revoke"
    input={{ id: revoking.id }}
    title="Revoke {revoking.name}?"
    description="Whatever uses this key of {revoking.holder
      .name} stops working at once. This cannot be undone."
    submitLabel="Revoke"
    danger
    undoable={false}
    onclose={() => (revoking = null)}
  />
{/if}
