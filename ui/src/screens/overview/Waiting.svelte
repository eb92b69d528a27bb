<!-- @component The requests and reviews that wait for the viewer. -->
<script lang="ts">
  import ClipboardCheck from '@lucide/svelte/icons/clipboard-check';
  import Inbox from '@lucide/svelte/icons/inbox';
  import { href } from '../../app/router.svelte';
  import { session } from '../../app/session.svelte';
  import Button from '../../parts/Button.svelte';
  import { formatCount } from '../../parts/format';
  import Checklist from './Checklist.svelte';

  const queues = $derived(
    [
      {
        count: session.me?.requests_waiting ?? 0,
        noun: 'request',
        detail: 'To approve or reject.',
        icon: Inbox,
        screen: 'requests',
      },
      {
        count: session.me?.reviews_waiting ?? 0,
        noun: 'access review',
        detail: 'Keep or revoke each grant.',
        icon: ClipboardCheck,
        screen: 'reviews',
      },
    ]
      .filter(({ count }) => count > 0)
      .map((queue) => ({
        ...queue,
        title: formatCount(queue.count, queue.noun),
        tone: 'accent' as const,
      })),
  );
</script>

<Checklist title="Waiting for you" items={queues}>
  {#snippet action({ screen })}
    <Button size="sm" href={href([screen])}>Open {screen}</Button>
  {/snippet}
</Checklist>
