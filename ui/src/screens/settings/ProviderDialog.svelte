<!-- @component Adds or edits a single sign-on provider. -->
<script lang="ts">
  import type { Provider } from '../../api/generated';
  import { session } from '../../app/session.svelte';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import Banner from '../../parts/Banner.svelte';
  import CopyField from '../../parts/CopyField.svelte';
  import Field from '../../parts/Field.svelte';
  import PasswordInput from '../../parts/PasswordInput.svelte';
  import RadioCards from '../../parts/RadioCards.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import type { Choice } from '../../parts/types';
  import { Edit } from '../../change/edit.svelte';
  import EditConflict from './EditConflict.svelte';
  import Mappings from './Mappings.svelte';
  import { BLANK_PROVIDER, describeProvider, providerForm, providerInput } from './provider';
  import { slugOf, unusedSlug } from '../../parts/slug';

  interface Props {
    /** Null to add one. */
    provider: Provider | null;
    takenSlugs: string[];
    publicUrl: string | null;
    onclose: () => void;
  }

  let { provider, takenSlugs, publicUrl, onclose }: Props = $props();

  type Kind = 'google' | 'microsoft' | 'other';
  const KINDS: Choice<Kind>[] = [
    { value: 'google', label: 'Google' },
    { value: 'microsoft', label: 'Microsoft' },
    { value: 'other', label: 'OpenID Connect' },
  ];

  // svelte-ignore state_referenced_locally
  const edit = new Edit(provider ?? BLANK_PROVIDER, providerForm);
  let kind = $state<Kind>('google');
  let tenant = $state('');
  const preset = $derived(provider || kind === 'other' ? null : kind);

  const change = new Change(
    'provider save',
    () => {
      if (!edit.changes) return null;
      const input = providerInput(edit.changes);
      if (provider) return { ...input, slug: provider.slug };
      const slug = unusedSlug(preset ?? (slugOf(edit.form.name) || 'sso'), takenSlugs);
      return preset
        ? { ...input, slug, preset, microsoft_tenant: tenant.trim(), name: null, issuer: null }
        : { ...input, slug };
    },
    { preview: false },
  );

  const secretHint = $derived.by(() => {
    if (!provider?.has_client_secret) return undefined;
    return edit.changes?.issuer
      ? 'A new issuer needs its secret entered again.'
      : 'Leave it empty to keep the saved one.';
  });
</script>

<ChangeDialog
  {change}
  {onclose}
  size="lg"
  title={provider ? `Edit ${provider.name}` : 'Add a provider'}
  submitLabel={provider ? 'Save' : 'Add provider'}
>
  {#if !provider}<RadioCards
      label="Provider"
      hideLabel
      options={KINDS}
      columns={3}
      bind:value={kind}
    />{/if}
  {#if !session.isServer}
    <CopyField
      label="Redirect URI"
      value="http://127.0.0.1/sso/callback"
      hint="Register it at the provider, as a desktop app. It must be allowed on any port."
    />
  {:else if publicUrl}
    <CopyField
      label="Redirect URI"
      value="{publicUrl}/sso/callback"
      hint="Register it at the provider."
    />
  {:else}
    <Banner tone="warning">
      Set the public URL too. The redirect URI to register at the provider is built from it.
    </Banner>
  {/if}
  {#if !preset}
    <Field label="Name" hint="Shown on the sign-in button." error={change.errorFor('name')}>
      <TextInput required bind:value={edit.form.name} />
    </Field>
    <Field label="Issuer" error={change.errorFor('issuer')}>
      <TextInput
        required
        inputmode="url"
        placeholder="https://id.example.org"
        bind:value={edit.form.issuer}
      />
    </Field>
  {:else if preset === 'microsoft'}
    <Field
      label="Directory (tenant) ID"
      hint="From the app's overview in the Entra admin centre."
      error={change.errorFor('microsoft_tenant')}
    >
      <TextInput required mono bind:value={tenant} />
    </Field>
  {/if}
  <Field label="Client ID" error={change.errorFor('client_id')}>
    <TextInput required mono bind:value={edit.form.client_id} />
  </Field>
  <Field
    label="Client secret"
    optional={!preset}
    hint={secretHint}
    error={change.errorFor('client_secret')}
  >
    <PasswordInput autocomplete="new-password" bind:value={edit.form.client_secret} />
  </Field>
  <Field
    label="Domains that are active at once"
    optional
    hint="Everyone else waits for an admin after their first sign-in."
    error={change.errorFor('activate_domains')}
  >
    <TextInput placeholder="example.org, example.com" bind:value={edit.form.activate_domains} />
  </Field>
  <Field
    label="Further scopes"
    optional
    hint="Besides openid, email and profile."
    error={change.errorFor('scopes')}
  >
    <TextInput mono bind:value={edit.form.scopes} />
  </Field>
  <Field
    label="Groups claim"
    hint="The claim that lists a person's groups."
    error={change.errorFor('groups_claim')}
  >
    <TextInput required mono bind:value={edit.form.groups_claim} />
  </Field>
  <Mappings bind:value={edit.form.mappings} error={change.errorFor('mappings')} />
  <EditConflict problem={change.problem} {edit} describe={describeProvider} />
</ChangeDialog>
