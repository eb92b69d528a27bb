<script lang="ts">
  import { onMount } from 'svelte';
  import Loading from '../../parts/Loading.svelte';
  import Gate from '../welcome/Gate.svelte';
  import { attempt } from './attempt.svelte';

  onMount(() => void attempt.returnFromProvider());
</script>

<Gate title="Signing you in"><Loading compact label="Checking the provider’s answer…" /></Gate>
