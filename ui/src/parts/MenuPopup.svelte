<!-- @component An open menu, anchored to its button. -->
<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import { DropdownMenu } from 'bits-ui';
  import { untrack } from 'svelte';
  import type { MenuEntry, MenuItem } from './types';

  interface Props {
    anchor: HTMLElement;
    label: string;
    items: MenuEntry[];
    align: 'start' | 'end';
    onclose: () => void;
  }

  let { anchor, label, items, align, onclose }: Props = $props();

  const button = untrack(() => anchor);
  const layer = button.closest('dialog, main') ?? button.closest('aside') ?? document.body;
  const openedByKeyboard = button.matches(':focus-visible');
  let menu = $state<HTMLElement | null>(null);

  function close() {
    onclose();
    button.focus();
  }

  function select(event: Event, item: MenuItem) {
    event.preventDefault();
    if (item.unavailable) return;
    // Closing first gives a dialog that the item opens somewhere to return focus to.
    if (item.checked === undefined) close();
    setTimeout(item.onselect);
  }

  function focusFirstItem(event: Event) {
    if (!openedByKeyboard) return;
    event.preventDefault();
    requestAnimationFrame(() => menu?.querySelector<HTMLElement>('.popup-item')?.focus());
  }

  function closeOnTab(event: KeyboardEvent) {
    if (event.key !== 'Tab') return;
    event.preventDefault();
    close();
  }
</script>

<DropdownMenu.Root bind:open={() => true, close}>
  <DropdownMenu.Portal to={layer}>
    <DropdownMenu.Content
      customAnchor={button}
      {align}
      strategy="fixed"
      sideOffset={4}
      collisionPadding={8}
      preventScroll={false}
      trapFocus={false}
      aria-label={label}
      bind:ref={menu}
      onOpenAutoFocus={focusFirstItem}
      onkeydown={closeOnTab}
      onCloseAutoFocus={(event) => event.preventDefault()}
      onInteractOutside={(event) => button.contains(event.target as Node) && event.preventDefault()}
    >
      {#snippet child({ wrapperProps, props })}
        <div {...wrapperProps}>
          <div {...props} class="popup">
            {#each items as item, index (index)}
              {#if item === 'separator'}
                <hr />
              {:else}
                <DropdownMenu.Item textValue={item.label} onSelect={(event) => select(event, item)}>
                  {#snippet child({ props })}
                    <div
                      {...props}
                      class="popup-item"
                      class:danger={item.danger && !item.unavailable}
                      role={item.checked === undefined ? 'menuitem' : 'menuitemcheckbox'}
                      aria-checked={item.checked}
                      aria-disabled={Boolean(item.unavailable)}
                    >
                      {#if item.icon}<item.icon size={16} />{/if}
                      <div class="grow">
                        <span class="truncate">{item.label}</span>
                        {#if item.unavailable}<p class="small">{item.unavailable}</p>{/if}
                      </div>
                      {#if item.checked}<Check size={16} />{/if}
                    </div>
                  {/snippet}
                </DropdownMenu.Item>
              {/if}
            {/each}
          </div>
        </div>
      {/snippet}
    </DropdownMenu.Content>
  </DropdownMenu.Portal>
</DropdownMenu.Root>

<style>
  .popup {
    min-width: 192px;
    max-width: 300px;
    max-height: var(--bits-floating-available-height);
    padding: var(--space-1);
    overflow-y: auto;
  }
  hr {
    margin: var(--space-1) 0;
  }
  .danger,
  .danger > :global(svg) {
    color: var(--danger);
  }
</style>
