<!-- @component A picker whose choice is kept in the address, as an id. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { route, setQuery } from '../../app/router.svelte';
  import Combobox from '../../parts/Combobox.svelte';
  import type { Choice } from '../../parts/types';

  interface Props {
    /** Its name in the address. */
    name: string;
    label: string;
    search: (text: string, signal?: AbortSignal) => Promise<Choice[]>;
    /** Names an id that arrived with the address. */
    find: (id: string) => Promise<{ name: string }>;
  }

  let { name, label, search, find }: Props = $props();

  const id = $derived(route.query[name]);
  let known = $state.raw<Choice | null>(null);

  async function learn(value: string) {
    // The filter works without its name, and the list reports a lost connection itself.
    const found = await find(value).catch(() => ({ name: 'Unknown' }));
    if (value === id) known = { value, label: found.name };
  }

  $effect(() => {
    if (id && id !== untrack(() => known?.value)) void learn(id);
  });

  function choose(choice: Choice | null | undefined) {
    known = choice ?? null;
    setQuery({ [name]: choice?.value });
  }
</script>

<Combobox
  aria-label={label}
  placeholder={label}
  {search}
  bind:value={() => (known?.value === id ? known : null), choose}
/>
