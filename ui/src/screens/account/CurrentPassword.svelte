<!-- @component Asks for the password of those who have one, before a change to how they sign in. -->
<script lang="ts">
  import { session } from '../../app/session.svelte';
  import Banner from '../../parts/Banner.svelte';
  import Field from '../../parts/Field.svelte';
  import PasswordInput from '../../parts/PasswordInput.svelte';

  let { value = $bindable(), error }: { value: string; error?: string } = $props();
</script>

{#if session.me?.has_password}
  <Field label="Current password" {error}><PasswordInput required bind:value /></Field>
{:else if error}
  <Banner tone="danger">{error}</Banner>
{/if}
