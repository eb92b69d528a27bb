<!-- @component A button that opens the file chooser. -->
<script lang="ts">
  import Upload from '@lucide/svelte/icons/upload';
  import Button from './Button.svelte';

  interface Props {
    label: string;
    accept?: string;
    onchoose: (file: File) => void;
  }

  let { label, accept, onchoose }: Props = $props();
  let input: HTMLInputElement;

  function chosen() {
    const file = input.files?.[0];
    if (file) onchoose(file);
    // Lets the same file be chosen again.
    input.value = '';
  }
</script>

<Button icon={Upload} onclick={() => input.click()}>{label}</Button>
<input bind:this={input} type="file" {accept} hidden onchange={chosen} />
