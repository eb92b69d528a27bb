<!-- @component Links or codes that are shown once, and whether they went out by mail. -->
<script lang="ts">
  import type { Handout } from '../../api/generated';
  import Banner from '../../parts/Banner.svelte';
  import CopyField from '../../parts/CopyField.svelte';
  import Dialog from '../../parts/Dialog.svelte';
  import { formatCount, formatNumber } from '../../parts/format';

  type Named = Handout & { label: string; email: string | null };

  let { title, handouts, onclose }: { title: string; handouts: Named[]; onclose: () => void } =
    $props();

  const MAX_LISTED = 25;

  const secretOf = ({ link, token }: Named) => link ?? token;
  const unmailed = $derived(handouts.filter(({ mailed }) => !mailed));
  const ordered = $derived([...unmailed, ...handouts.filter(({ mailed }) => mailed)]);
  const noun = $derived(handouts.some(({ link }) => link) ? 'link' : 'code');
  const lines = $derived(
    ordered
      .filter(secretOf)
      .map((handout) => `${handout.email ?? handout.label}\t${secretOf(handout)}`),
  );

  const delivery = $derived.by(() => {
    const many = handouts.length > 1;
    if (!unmailed.length)
      return many ? 'All are on their way by mail.' : 'It is on its way by mail.';
    if (unmailed.length === handouts.length)
      return `No mail was sent. Pass ${many ? 'each' : 'the'} ${noun} on yourself.`;
    const mailed = formatNumber(handouts.length - unmailed.length);
    return `${mailed} went by mail. Pass ${formatCount(unmailed.length, noun)} on yourself.`;
  });
</script>

<Dialog {title} {onclose} cancelLabel="Done">
  <Banner tone={unmailed.length ? 'warning' : 'success'} title={delivery}>
    {#if lines.length}
      Copy what you need now. It will not be shown again.
      {#if noun === 'code'}The sign-in screen takes a code under “I have a code”.{/if}
    {/if}
  </Banner>
  {#if lines.length > 1}
    <div class="all">
      <CopyField label="All {formatCount(lines.length, noun)}, as text" value={lines.join('\n')} />
    </div>
    <hr />
  {/if}
  {#each ordered.slice(0, MAX_LISTED) as handout, index (index)}
    {@const secret = secretOf(handout)}
    {@const note = handout.mailed ? `Mailed to ${handout.email ?? 'them'}.` : 'Not mailed.'}
    {#if secret}
      <CopyField
        label={handout.label}
        value={secret}
        hint={handout.mailed || unmailed.length < handouts.length ? note : undefined}
      />
    {:else}
      <p><strong>{handout.label}</strong> <span class="muted">{note}</span></p>
    {/if}
  {/each}
  {#if ordered.length > MAX_LISTED}
    <p class="muted">
      And {formatNumber(ordered.length - MAX_LISTED)} more, in the text at the top.
    </p>
  {/if}
</Dialog>

<style>
  .all :global(code) {
    max-height: 60px;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: pre;
  }
</style>
