<!-- @component The accounts or groups that look alike, spelled out, each with the way to it. -->
<script lang="ts">
  import CircleCheck from '@lucide/svelte/icons/circle-check';
  import type { Ref } from '../../api/generated';
  import { href } from '../../app/router.svelte';
  import Button from '../../parts/Button.svelte';
  import Dialog from '../../parts/Dialog.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import Paged from '../import/Paged.svelte';
  import ExactText from './ExactText.svelte';
  import LookalikeAccount from './LookalikeAccount.svelte';

  interface Props {
    screen: 'people' | 'groups';
    subjects: Ref[];
    onclose: () => void;
  }

  let { screen, subjects, onclose }: Props = $props();

  const WORDS = {
    people: {
      title: 'Accounts that look alike',
      description:
        'Their addresses or usernames are two spellings of the same. Change one of each pair. A domain that begins with “xn--” is the encoded form of one with accents.',
    },
    groups: {
      title: 'Groups that look alike',
      description: 'Their names differ only in what cannot be seen. Rename one of each pair.',
    },
  };
  const { title, description } = $derived(WORDS[screen]);
  // This puts a pair together.
  const collator = new Intl.Collator(undefined, { sensitivity: 'base', ignorePunctuation: true });
  const sorted = $derived([...subjects].sort((a, b) => collator.compare(a.name, b.name)));
</script>

<Dialog {title} {description} {onclose}>
  {#if sorted.length}
    <Paged label={title} items={sorted}>
      {#snippet line({ id, name })}
        <div class="grow">
          {#if screen === 'people'}<LookalikeAccount {id} />{:else}<ExactText text={name} />{/if}
        </div>
        <Button size="sm" href={href([screen, id])} aria-label="Open {name}">Open</Button>
      {/snippet}
    </Paged>
  {:else}
    <EmptyState compact icon={CircleCheck} title="None look alike any more" />
  {/if}
</Dialog>
