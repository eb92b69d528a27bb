<!-- @component A field for choosing a password, which says how strong it is while it is typed. -->
<script lang="ts">
  import { call } from '../../api/backend';
  import type { Strength } from '../../api/generated';
  import Field from '../../parts/Field.svelte';
  import PasswordInput from '../../parts/PasswordInput.svelte';

  interface Props {
    value: string;
    label?: string;
    /** The person's name, address and the like, which a password should not be made of. */
    personal?: string[];
    error?: string | null;
    optional?: boolean;
  }

  let {
    value = $bindable(),
    label = 'Password',
    personal = [],
    error,
    optional = false,
  }: Props = $props();

  const DEBOUNCE_MS = 200;
  const BARS = [1, 2, 3, 4];

  let strength = $state.raw<Strength | null>(null);
  const filled = $derived(
    strength ? Math.max(1, Math.min(strength.score, strength.acceptable ? 4 : 2)) : 0,
  );
  const verdict = $derived.by(() => {
    if (!strength) return 'A few unrelated words work well.';
    return strength.advice ?? (filled === BARS.length ? 'Strong.' : 'Good enough.');
  });

  // Not a query, whose cache would keep every password that was tried.
  $effect(() => {
    const input = { password: value, personal: personal.filter(Boolean) };
    if (!value) {
      strength = null;
      return;
    }
    let current = true;
    const timer = setTimeout(async () => {
      // The meter is only advice: saving judges the password again.
      const judged = await call('auth strength', input).catch(() => null);
      if (current) strength = judged;
    }, DEBOUNCE_MS);
    return () => {
      current = false;
      clearTimeout(timer);
    };
  });
</script>

<Field {label} {error} {optional}>
  <PasswordInput bind:value autocomplete="new-password" required={!optional} />
  <div class="meter" class:acceptable={strength?.acceptable} aria-hidden="true">
    {#each BARS as bar (bar)}<span class:filled={bar <= filled}></span>{/each}
  </div>
  <p class="muted small" aria-live="polite" hidden={!!error}>{verdict}</p>
</Field>

<style>
  .meter {
    display: flex;
    gap: var(--space-1);
    padding: 2px 0;
  }
  span {
    flex: 1;
    height: 4px;
    border-radius: 2px;
    background: var(--bg-active);
  }
  .filled {
    background: var(--danger);
  }
  .acceptable .filled {
    background: var(--success);
  }
</style>
