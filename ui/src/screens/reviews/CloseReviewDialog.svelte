<!-- @component Closes a review, which carries out its verdicts. -->
<script lang="ts">
  import type { Review } from '../../api/generated';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import Banner from '../../parts/Banner.svelte';
  import { formatCount } from '../../parts/format';

  let { review, ...ends }: { review: Review; onclose: () => void; ondone: () => void } = $props();
  const change = new Change('review close', () => ({ id: review.id }));
</script>

<ChangeDialog
  {change}
  {...ends}
  danger={review.revoked > 0}
  title="Close {review.name}?"
  submitLabel="Close review"
>
  <p>
    This revokes {review.revoked ? formatCount(review.revoked, 'grant') : 'nothing'}, and makes
    every verdict final.
  </p>
  {#if review.undecided}
    <Banner tone="warning">
      Nobody has decided on {formatCount(review.undecided, 'grant')}. What is undecided stays in
      place.
    </Banner>
  {/if}
</ChangeDialog>
