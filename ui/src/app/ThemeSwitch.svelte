<!-- @component Chooses the light, dark or system theme. -->
<script lang="ts">
  import Monitor from '@lucide/svelte/icons/monitor';
  import Moon from '@lucide/svelte/icons/moon';
  import Sun from '@lucide/svelte/icons/sun';
  import Segmented from '../parts/Segmented.svelte';
  import type { Choice } from '../parts/types';
  import { theme, type ThemeChoice } from './theme.svelte';

  let { iconsOnly = false }: { iconsOnly?: boolean } = $props();

  const options: Choice<ThemeChoice>[] = [
    { value: 'light', label: 'Light', icon: Sun },
    { value: 'dark', label: 'Dark', icon: Moon },
    { value: 'system', label: 'System', icon: Monitor },
  ];
</script>

<Segmented label="Theme" {options} {iconsOnly} bind:value={theme.choice} />
