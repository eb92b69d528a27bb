<!-- @component A text input of one line. -->
<script lang="ts" generics="Value extends string | number | null | undefined">
  import type { HTMLInputAttributes } from 'svelte/elements';
  import { useField } from './field';

  type Props = Omit<HTMLInputAttributes, 'value' | 'class'> & { value?: Value; mono?: boolean };

  let { value = $bindable(), mono = false, ...rest }: Props = $props();
  const field = useField();
</script>

<input
  class="control"
  class:mono
  autocomplete="off"
  autocapitalize="off"
  spellcheck="false"
  {...field()}
  {...rest}
  bind:value
/>
