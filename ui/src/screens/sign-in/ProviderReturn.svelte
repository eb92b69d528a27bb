<!-- @component Finishes single sign-on when the provider sends the browser back. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import Loading from '../../parts/Loading.svelte';
  import AuthLayout from '../welcome/AuthLayout.svelte';
  import { attempt } from './attempt.svelte';

  onMount(() => void attempt.returnFromProvider());
</script>

<AuthLayout title="Signing you in">
  <Loading compact label="Checking the provider’s answer…" />
</AuthLayout>
