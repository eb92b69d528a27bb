<!-- @component Leads back to the app, or to signing in. -->
<script lang="ts">
  import { href } from '../../app/router.svelte';
  import { session } from '../../app/session.svelte';
  import Button from '../../parts/Button.svelte';
</script>

<Button variant="ghost" href={href('/overview')}>
  {session.me ? 'Back to Rolebook' : 'Back to sign-in'}
</Button>
