<!-- @component Typed or picked, since WebKitGTK has no dependable datetime-local input. -->
<script lang="ts">
  import CalendarDays from '@lucide/svelte/icons/calendar-days';
  import X from '@lucide/svelte/icons/x';
  import { Popover } from 'bits-ui';
  import { tick, untrack } from 'svelte';
  import type { HTMLInputAttributes } from 'svelte/elements';
  import Calendar from './Calendar.svelte';
  import { useField } from './field';
  import { layerOf } from './floating';
  import IconButton from './IconButton.svelte';
  import { fromLocalText, toLocalText, type DayEdge } from './localTime';
  import { foreignZone, formatDayTime } from './zone';
  import ZoneNote from './ZoneNote.svelte';

  interface Props extends Omit<HTMLInputAttributes, 'value' | 'onchange'> {
    /** RFC 3339, or null when empty. Unreadable text leaves it alone and stops the form. */
    value?: string | null;
    edge?: DayEdge;
    /** Where several stand together, one `ZoneNote` serves them all. */
    hideZone?: boolean;
    onchange?: (value: string | null) => void;
  }

  let {
    value = $bindable(),
    edge = 'end',
    hideZone = false,
    onchange,
    disabled,
    ...rest
  }: Props = $props();

  const field = useField();
  const zoneId = $props.id();
  const showsZone = $derived(!hideZone && !disabled && foreignZone() !== null);
  const describedBy = $derived(
    [field()['aria-describedby'], showsZone && zoneId].filter(Boolean).join(' ') || undefined,
  );
  let input = $state<HTMLInputElement>();
  let text = $state('');
  let picking = $state(false);
  const typed = $derived(fromLocalText(text, edge));
  const unreadable = $derived(text.trim() !== '' && !typed);
  const local = $derived(value ? toLocalText(value, edge) : '');

  $effect.pre(() => {
    if (local !== untrack(() => (typed ? toLocalText(typed, edge) : ''))) text = local;
  });

  $effect(() => {
    input?.setCustomValidity(unreadable ? 'Enter a date as YYYY-MM-DD, or pick one.' : '');
  });

  function enter(next: string) {
    text = next;
    if (unreadable) return;
    const timestamp = typed;
    value = timestamp;
    onchange?.(timestamp);
  }

  async function replaceText(next: string) {
    picking = false;
    enter(next);
    await tick();
    input?.focus();
    // Lets the surrounding Field drop its error.
    input?.dispatchEvent(new Event('change', { bubbles: true }));
  }
</script>

<div class="control">
  <input
    bind:this={input}
    bind:value={() => text, enter}
    placeholder="YYYY-MM-DD HH:MM"
    autocomplete="off"
    {disabled}
    {...field()}
    aria-describedby={describedBy}
    {...unreadable ? { 'aria-invalid': true } : {}}
    {...rest}
  />
  {#if typed}<span class="reading muted small truncate">{formatDayTime(typed)}</span>{/if}
  {#if !disabled}
    {#if text}<IconButton size="sm" icon={X} label="Clear" onclick={() => replaceText('')} />{/if}
    <Popover.Root bind:open={picking}>
      <Popover.Trigger>
        {#snippet child({ props })}
          <IconButton {...props} size="sm" icon={CalendarDays} label="Open calendar" />
        {/snippet}
      </Popover.Trigger>
      <Popover.Portal to={layerOf(input)}>
        <Popover.Content
          class="popup"
          role="dialog"
          aria-label="Calendar"
          strategy="fixed"
          align="end"
          sideOffset={8}
          collisionPadding={8}
        >
          <div class="sheet">
            <Calendar
              day={typed ? toLocalText(typed, edge).slice(0, 10) : undefined}
              onpick={(day) => replaceText(day + (typed ? local.slice(10) : ''))}
            />
          </div>
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  {/if}
</div>
{#if showsZone}<ZoneNote id={zoneId} />{/if}

<style>
  .control {
    container-type: inline-size;
    min-width: 200px;
  }
  .sheet {
    padding: var(--space-2);
  }
  @container (max-width: 360px) {
    .reading {
      display: none;
    }
  }
</style>
