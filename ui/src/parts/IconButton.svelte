<!-- @component A button that is an icon alone, with its label as a tooltip. -->
<script lang="ts">
  import Button, { type ButtonProps } from './Button.svelte';
  import type { Icon } from './types';

  let { label, ...rest }: Omit<ButtonProps, 'children'> & { label: string; icon: Icon } = $props();
</script>

<Button variant="ghost" aria-label={label} tip={label} {...rest} />
