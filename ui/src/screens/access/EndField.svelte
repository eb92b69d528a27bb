<!-- @component An optional end time. -->
<script lang="ts">
  import DateTimeInput from '../../parts/DateTimeInput.svelte';
  import Field from '../../parts/Field.svelte';

  interface Props {
    value: string | null;
    label?: string;
    error?: string;
  }

  let { value = $bindable(), label = 'Ends', error }: Props = $props();
</script>

<Field {label} optional {error}><DateTimeInput bind:value /></Field>
