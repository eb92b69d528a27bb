<!-- @component A timestamp that is kept in the address. -->
<script lang="ts">
  import { route, setQuery } from '../../app/router.svelte';
  import DateTimeInput from '../../parts/DateTimeInput.svelte';

  let { name, label }: { name: 'from' | 'to' | 'at'; label: string } = $props();
</script>

<DateTimeInput
  aria-label={label}
  placeholder="{label} (YYYY-MM-DD)"
  edge={name === 'from' ? 'start' : 'end'}
  hideZone
  value={route.query[name] ?? null}
  onchange={(timestamp) => setQuery({ [name]: timestamp })}
/>
