<!-- @component An optional end time. -->
<script lang="ts">
  import DateTimeInput from '../../parts/DateTimeInput.svelte';
  import Field from '../../parts/Field.svelte';

  interface Props {
    value: string | null;
    label?: string;
    error?: string;
    /** Why it cannot be changed. */
    unavailable?: string | null;
  }

  let { value = $bindable(), label = 'Ends', error, unavailable }: Props = $props();
</script>

<Field {label} optional {error} hint={unavailable ?? undefined}>
  <DateTimeInput bind:value disabled={!!unavailable} />
</Field>
