<!-- @component The page of a project, group or bot, or why it cannot be shown. -->
<script lang="ts" generics="Data extends { name: string }">
  import SearchX from '@lucide/svelte/icons/search-x';
  import type { Snippet } from 'svelte';
  import { problemOf } from '../api/types';
  import Button from './Button.svelte';
  import EmptyState from './EmptyState.svelte';
  import ErrorState from './ErrorState.svelte';
  import Loading from './Loading.svelte';
  import PageHeader from './PageHeader.svelte';

  interface Props {
    query: { data: Data | undefined; error: unknown; refetch: () => unknown };
    noun: string;
    description?: string;
    parent: { label: string; href: string };
    badges?: Snippet<[Data]>;
    actions?: Snippet<[Data]>;
    children: Snippet<[Data]>;
  }

  let {
    query,
    noun,
    description,
    parent,
    badges: badgesOf,
    actions: actionsOf,
    children,
  }: Props = $props();

  const problem = $derived(query.error ? problemOf(query.error) : null);
  const gone = $derived(problem?.code === 'not_found' || problem?.code === 'forbidden');
  // A refetch that fails for another reason leaves the page, and what is typed in it, alone.
  const record = $derived(gone ? undefined : query.data);
</script>

<PageHeader title={record?.name ?? noun} {description} {parent}>
  {#snippet badges()}{#if record}{@render badgesOf?.(record)}{/if}{/snippet}
  {#snippet actions()}{#if record}{@render actionsOf?.(record)}{/if}{/snippet}
</PageHeader>

{#if record}
  {@render children(record)}
{:else if gone}
  <EmptyState
    icon={SearchX}
    title="{noun} not found"
    description="It may have been deleted, or your roles do not reach it."
  >
    <Button href={parent.href}>Back to {parent.label}</Button>
  </EmptyState>
{:else if problem}
  <ErrorState message={problem.message} onretry={() => query.refetch()} />
{:else}
  <Loading />
{/if}
