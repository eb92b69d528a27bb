<!-- @component One of the accounts that look alike, with its exact address and username. -->
<script lang="ts">
  import { useQuery } from '../../api/query.svelte';
  import { problemOf } from '../../api/types';
  import { formatDate } from '../../parts/format';
  import ExactText from './ExactText.svelte';

  let { id }: { id: string } = $props();

  const query = useQuery('user show', () => ({ who: id }));
</script>

{#if query.data}
  {@const { email, username, name, joined_at } = query.data}
  {#if email}<p><ExactText text={email} /></p>{/if}
  {#if username && username !== email}<p><ExactText text={username} /></p>{/if}
  <p class="muted small">{name ? `${name} · ` : ''}Joined {formatDate(joined_at)}</p>
{:else}
  <p class="muted">{query.error ? problemOf(query.error).message : 'Loading…'}</p>
{/if}
