<!-- @component A row's menu. What may be done to the person is fetched only when it opens. -->
<script lang="ts">
  import Ellipsis from '@lucide/svelte/icons/ellipsis';
  import { call } from '../../api/backend';
  import type { Person, PersonDetail } from '../../api/generated';
  import { showError } from '../../change/perform.svelte';
  import Button from '../../parts/Button.svelte';
  import MenuPopup from '../../parts/MenuPopup.svelte';
  import { menuOf, type StartTask } from './tasks';

  let { person, start }: { person: Person; start: StartTask } = $props();

  let opened = $state.raw<{ anchor: HTMLElement; detail: PersonDetail }>();
  let busy = $state(false);
  const label = $derived(`Actions for ${person.label}`);

  async function toggle(anchor: HTMLElement) {
    busy = true;
    try {
      opened = opened ? undefined : { anchor, detail: await call('user show', { who: person.id }) };
    } catch (thrown) {
      showError(thrown);
    } finally {
      busy = false;
    }
  }
</script>

<Button
  variant="ghost"
  size="sm"
  icon={Ellipsis}
  {busy}
  aria-label={label}
  aria-haspopup="menu"
  aria-expanded={opened !== undefined}
  onclick={(event) => toggle(event.currentTarget)}
/>
{#if opened?.detail.id === person.id}
  <MenuPopup
    anchor={opened.anchor}
    {label}
    items={menuOf(opened.detail, start)}
    align="end"
    onclose={() => (opened = undefined)}
  />
{/if}
