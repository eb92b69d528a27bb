<!-- @component A name or address as it is stored, with a mark for each character that cannot be seen. -->
<script lang="ts">
  let { text }: { text: string } = $props();

  // A plain space shows only where it is one too many.
  const UNSEEN = /([\p{Default_Ignorable_Code_Point}\u2800]|[^\S ]| (?= ))/u;

  const codeOf = (character: string) =>
    `U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}`;
</script>

<span class="mono">
  {#each text.split(UNSEEN) as part, index (index)}
    {#if index % 2}
      <mark class="tone-warning small">{part === ' ' ? 'space' : codeOf(part)}</mark>
    {:else}{part}{/if}
  {/each}
</span>

<style>
  span {
    overflow-wrap: anywhere;
  }
  mark {
    margin: 0 2px;
    padding: 0 2px;
    border-radius: var(--radius-sm);
  }
</style>
