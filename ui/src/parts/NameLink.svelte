<!-- @component A table's first cell: a name that opens the thing, and a line about it. -->
<script lang="ts">
  let { href, name, detail }: { href?: string; name: string; detail?: string | null } = $props();
</script>

<div class="grow">
  {#if href}<a class="truncate" {href}>{name}</a>{:else}<span class="truncate">{name}</span>{/if}
  {#if detail}<span class="truncate muted small">{detail}</span>{/if}
</div>

<style>
  a {
    width: fit-content;
    max-width: 100%;
    color: inherit;
    font-weight: 500;
    text-decoration: none;
  }
  a:hover {
    text-decoration: underline;
  }
</style>
