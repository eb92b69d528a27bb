<!-- @component The public URL, self sign-up and single sign-on. -->
<script lang="ts">
  import { useQuery } from '../../api/query.svelte';
  import { session } from '../../app/session.svelte';
  import Button from '../../parts/Button.svelte';
  import DescriptionList from '../../parts/DescriptionList.svelte';
  import Section from '../../parts/Section.svelte';
  import LoadedSection from '../../parts/LoadedSection.svelte';
  import Providers from './Providers.svelte';
  import SignUpDialog from './SignUpDialog.svelte';

  const query = useQuery('settings show', () => ({}));
  let editing = $state(false);

  function describeSignUp(slug: string | null) {
    if (!slug) return 'Off';
    const name = session.me?.organisations.find((organisation) => organisation.slug === slug)?.name;
    return `Anyone may join ${name ?? slug} as a member`;
  }
</script>

<LoadedSection {query}>
  {#snippet children(settings)}
    <Section title="Address and sign-up" description="Links in mail are built from the public URL.">
      {#snippet actions()}<Button onclick={() => (editing = true)}>Edit</Button>{/snippet}
      <div class="card">
        <DescriptionList
          items={[
            { label: 'Public URL', value: settings.public_url },
            { label: 'Self sign-up', value: describeSignUp(settings.sign_up) },
          ]}
        />
      </div>
    </Section>
    <Providers publicUrl={settings.public_url} />
    {#if editing}<SignUpDialog {settings} onclose={() => (editing = false)} />{/if}
  {/snippet}
</LoadedSection>
