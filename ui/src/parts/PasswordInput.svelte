<!-- @component A password input that can be revealed. -->
<script lang="ts">
  import Eye from '@lucide/svelte/icons/eye';
  import EyeOff from '@lucide/svelte/icons/eye-off';
  import type { HTMLInputAttributes } from 'svelte/elements';
  import { useField } from './field';
  import IconButton from './IconButton.svelte';

  type Props = Omit<HTMLInputAttributes, 'value' | 'type'> & { value?: string };

  let { value = $bindable(), ...rest }: Props = $props();
  let revealed = $state(false);
  const field = useField();
</script>

<div class="control">
  <input
    type={revealed ? 'text' : 'password'}
    autocomplete="current-password"
    autocapitalize="off"
    spellcheck="false"
    {...field()}
    {...rest}
    bind:value
  />
  <IconButton
    size="sm"
    icon={revealed ? EyeOff : Eye}
    label={revealed ? 'Hide' : 'Show'}
    onclick={() => (revealed = !revealed)}
  />
</div>
