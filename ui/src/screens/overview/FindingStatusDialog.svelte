<!-- @component Activates or suspends the people of a finding, less those who are unticked. -->
<script lang="ts">
  import { SvelteSet } from 'svelte/reactivity';
  import type { Ref } from '../../api/generated';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import Checkbox from '../../parts/Checkbox.svelte';
  import { formatCount } from '../../parts/format';

  interface Props {
    action: 'activate' | 'suspend';
    people: Ref[];
    onclose: () => void;
  }

  let { action, people, onclose }: Props = $props();

  const WORDS = {
    activate: {
      verb: 'Activate',
      title: 'Activate those who are waiting?',
      description: 'They can then sign in and use their roles.',
    },
    suspend: {
      verb: 'Suspend',
      title: 'Suspend dormant accounts?',
      description: 'They are signed out and allowed nothing until you activate them again.',
    },
  };
  const { verb, title, description } = $derived(WORDS[action]);
  const spared = new SvelteSet<string>();
  const chosen = $derived(people.map(({ id }) => id).filter((id) => !spared.has(id)));
  const change = new Change('user bulk', () => (chosen.length ? { action, people: chosen } : null));
</script>

<ChangeDialog
  {change}
  {title}
  {description}
  {onclose}
  submitLabel="{verb} {formatCount(chosen.length, 'person', 'people')}"
  danger={action === 'suspend'}
>
  <fieldset aria-label="People">
    {#each people as { id, name } (id)}
      <Checkbox
        label={name}
        bind:checked={
          () => !spared.has(id), (ticked) => (ticked ? spared.delete(id) : spared.add(id))
        }
      />
    {/each}
  </fieldset>
</ChangeDialog>

<style>
  fieldset {
    flex: none;
    max-height: 168px;
    overflow-y: auto;
  }
</style>
