<!-- @component A text input of several lines. -->
<script lang="ts">
  import type { HTMLTextareaAttributes } from 'svelte/elements';
  import { useField } from './field';

  type Props = Omit<HTMLTextareaAttributes, 'value' | 'class'> & {
    value?: string | null;
    mono?: boolean;
  };

  let { value = $bindable(), mono = false, ...rest }: Props = $props();
  const field = useField();
</script>

<textarea class="control" class:mono rows="3" {...field()} {...rest} bind:value></textarea>

<style>
  textarea {
    display: block;
    resize: vertical;
  }
</style>
