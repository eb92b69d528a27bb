<!-- @component Picks a person or bot, and keeps the choice in the address. -->
<script lang="ts">
  import { useQuery } from '../../api/query.svelte';
  import { route } from '../../app/router.svelte';
  import { searchPeopleAndBots } from '../../change/choices';
  import Combobox from '../../parts/Combobox.svelte';
  import Field from '../../parts/Field.svelte';
  import { filterByLabel, type SearchFunction } from '../../parts/search.svelte';
  import type { Choice } from '../../parts/types';
  import { choose } from './question';

  interface Props {
    label: string;
    /** Its name in the address. */
    name: string;
    find?: SearchFunction<Choice>;
    /** Choices that no search finds. */
    extra?: Choice[];
  }

  let { label, name, find = searchPeopleAndBots, extra = [] }: Props = $props();

  let picked = $state.raw<Choice | null>(null);
  const who = $derived(route.query[name]);
  const known = $derived([picked, ...extra].find((choice) => choice && choice.value === who));
  const person = useQuery('user show', () => (who && !known ? { who } : null));
  const bot = useQuery('bot show', () => (who && !known && person.isError ? { bot: who } : null));
  const value = $derived.by(() => {
    if (!who || known) return known ?? null;
    const found = person.data?.label ?? bot.data?.name;
    return { value: who, label: found ?? (bot.isError ? 'Someone unknown' : 'Loading…') };
  });

  const search = async (text: string, signal: AbortSignal) => [
    ...filterByLabel(extra, text),
    ...(await find(text, signal)),
  ];

  function change(choice: Choice | null) {
    picked = choice;
    choose(name, choice?.value);
  }
</script>

<Field {label}><Combobox {search} {value} placeholder="Search by name" onchange={change} /></Field>
