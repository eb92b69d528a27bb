<!-- @component A doubtful match: both sides next to each other, and what each answer does. -->
<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import type { Snippet } from 'svelte';
  import Button from '../../parts/Button.svelte';
  import StatusBadge from '../../parts/StatusBadge.svelte';
  import { ANSWERS, statedName, type Answer, type Doubt } from './sources';

  interface Props {
    doubt: Doubt;
    /** The heading of the source's side. */
    origin: string;
    /** An answer that is given but not carried out yet. */
    chosen?: Answer;
    unavailable?: string | null;
    onanswer: (answer: Answer) => void;
    /** Beside the question. */
    aside?: Snippet;
  }

  let { doubt, origin, chosen, unavailable, onanswer, aside }: Props = $props();

  const id = $props.id();
  const answers = Object.keys(ANSWERS) as Answer[];
  const question = $derived(
    statedName(doubt) === doubt.person.name
      ? `Is this the ${doubt.person.name} who is here already?`
      : `Is ${statedName(doubt)} the same person as ${doubt.person.name}?`,
  );
  const lines = $derived([
    { label: 'Name', stated: doubt.name, known: doubt.person.name },
    { label: 'E-mail', stated: doubt.email, known: doubt.person_email },
    ...(doubt.username && doubt.username !== doubt.email
      ? [{ label: 'Username', stated: doubt.username, known: doubt.person_username }]
      : []),
    { label: 'Id', stated: doubt.external_id, known: doubt.known_as },
  ]);
</script>

<div class="card stack tight" role="group" aria-labelledby="{id}-question">
  <div class="row">
    <h3 id="{id}-question" class="grow">
      {question}
    </h3>
    {@render aside?.()}
  </div>
  <table>
    <thead>
      <tr class="muted small">
        <th scope="col" class="field"><span class="visually-hidden">Field</span></th>
        <th scope="col">{origin}</th>
        <th scope="col">In Rolebook</th>
      </tr>
    </thead>
    <tbody>
      {#each lines as { label, stated, known } (label)}
        <tr>
          <th scope="row" class="muted">{label}</th>
          <td>
            <span class:muted={!stated}>{stated ?? 'Not given'}</span>
          </td>
          <td>
            <span class:muted={!known}>{known ?? 'None'}</span>
            {#if label === 'Name'}<StatusBadge status={doubt.person_status} />{/if}
          </td>
        </tr>
      {/each}
    </tbody>
  </table>
  <div class="answers">
    {#each answers as answer (answer)}
      <div>
        <Button
          variant={answer === chosen ? 'primary' : 'secondary'}
          icon={answer === chosen ? Check : undefined}
          aria-pressed={chosen && answer === chosen}
          aria-describedby="{id}-{answer}"
          {unavailable}
          onclick={() => onanswer(answer)}
        >
          {ANSWERS[answer].label}
        </Button>
        <p id="{id}-{answer}" class="muted small">{ANSWERS[answer].consequence(doubt)}</p>
      </div>
    {/each}
  </div>
</div>

<style>
  .card {
    position: relative;
    overflow-wrap: anywhere;
  }
  table {
    width: 100%;
    border-collapse: collapse;
    table-layout: fixed;
  }
  th,
  td {
    padding: var(--space-1) var(--space-3) var(--space-1) 0;
    border-bottom: var(--hairline);
    font-weight: 400;
    text-align: left;
    vertical-align: top;
  }
  .field {
    width: 72px;
  }
  td > span:first-child {
    margin-right: var(--space-1);
  }
  .answers {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    gap: var(--space-4);
    margin-top: var(--space-1);
  }
  .answers p {
    margin-top: var(--space-1);
  }
</style>
