<!-- @component Opens a list's form for a new record, which `?new=1` stands for. -->
<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import { setQuery } from '../app/router.svelte';
  import { missingPermission } from '../app/session.svelte';
  import Button from './Button.svelte';

  let { noun, needs }: { noun: string; needs: string } = $props();
</script>

<Button
  variant="primary"
  icon={Plus}
  unavailable={missingPermission(needs, `create ${noun}s`)}
  onclick={() => setQuery({ new: 1 })}
>
  New {noun}
</Button>
