<!-- @component Picks several items by searching. -->
<script lang="ts" generics="Item extends Choice">
  import ComboboxInput, { type ComboboxProps } from './ComboboxInput.svelte';
  import type { Choice } from './types';

  interface Props extends ComboboxProps<Item> {
    value: Item[];
    onchange?: (value: Item[]) => void;
  }

  let { value = $bindable(), onchange, ...rest }: Props = $props();

  function change(items: Item[]) {
    value = items;
    onchange?.(items);
  }
</script>

<ComboboxInput multiple chosen={value} onchange={change} {...rest} />
