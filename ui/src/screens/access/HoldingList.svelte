<!-- @component The roles of a person, group or bot, with where each comes from. -->
<script lang="ts">
  import CalendarClock from '@lucide/svelte/icons/calendar-clock';
  import X from '@lucide/svelte/icons/x';
  import type { Holding, Ref } from '../../api/generated';
  import IconButton from '../../parts/IconButton.svelte';
  import BoxedList from '../../parts/BoxedList.svelte';
  import ChangeEndDialog from './ChangeEndDialog.svelte';
  import ConfirmChange from '../../change/ConfirmChange.svelte';
  import GrantBadge from './GrantBadge.svelte';
  import HoldingNote from './HoldingNote.svelte';
  import { endIsDecided, scopeName, titleOf } from './holdings';

  interface Props {
    holder: Ref;
    access: Holding[];
    readonly?: boolean;
  }

  let { holder, access, readonly = false }: Props = $props();

  let ending = $state.raw<Holding | null>(null);
  let removing = $state.raw<Holding | null>(null);
</script>

{#snippet actions(holding: Holding)}
  <IconButton
    size="sm"
    icon={CalendarClock}
    label="Change the end of {titleOf(holding)}"
    unavailable={holding.remove.reason ?? endIsDecided(holding)}
    onclick={() => (ending = holding)}
  />
  <IconButton
    size="sm"
    icon={X}
    label="Remove {titleOf(holding)}"
    unavailable={holding.remove.reason}
    onclick={() => (removing = holding)}
  />
{/snippet}

{#if access.length}
  <BoxedList label="Roles of {holder.name}" items={access} actions={readonly ? undefined : actions}>
    {#snippet text(holding)}
      <p>
        <strong>{holding.role.name}</strong> on {scopeName(holding.project)}
        <GrantBadge state={holding.state} />
      </p>
      <HoldingNote {holding} />
    {/snippet}
  </BoxedList>
{:else}
  <p class="muted">No roles yet.</p>
{/if}

{#if ending}
  <ChangeEndDialog {holder} holding={ending} onclose={() => (ending = null)} />
{:else if removing}
  <ConfirmChange
    name="grant remove"
    input={{ holder: holder.id, role: removing.role.slug, project: removing.project?.id }}
    title="Remove {titleOf(removing)}?"
    description="{holder.name} loses this role at once, and keeps all others."
    submitLabel="Remove"
    danger
    onclose={() => (removing = null)}
  />
{/if}

<style>
  strong {
    font-weight: 500;
  }
</style>
