<!-- @component Picks one item by searching. -->
<script lang="ts" generics="Item extends Choice">
  import ComboboxInput, { type ComboboxProps } from './ComboboxInput.svelte';
  import type { Choice } from './types';

  interface Props extends ComboboxProps<Item> {
    value?: Item | null;
    onchange?: (value: Item | null) => void;
  }

  let { value = $bindable(), onchange, ...rest }: Props = $props();

  function change([item]: Item[]) {
    value = item ?? null;
    onchange?.(item ?? null);
  }
</script>

<ComboboxInput chosen={value ? [value] : []} onchange={change} {...rest} />
