<!-- @component One's own details, theme, access and keys. -->
<script lang="ts">
  import Lock from '@lucide/svelte/icons/lock';
  import type { Me } from '../../api/generated';
  import { useQuery } from '../../api/query.svelte';
  import { problemOf } from '../../api/types';
  import { href } from '../../app/router.svelte';
  import ThemeSwitch from '../../app/ThemeSwitch.svelte';
  import Badge from '../../parts/Badge.svelte';
  import Banner from '../../parts/Banner.svelte';
  import Button from '../../parts/Button.svelte';
  import DescriptionList from '../../parts/DescriptionList.svelte';
  import Section from '../../parts/Section.svelte';
  import HoldingList from '../access/HoldingList.svelte';
  import KeyList from '../bots/KeyList.svelte';
  import LoadedSection from '../../parts/LoadedSection.svelte';
  import DeleteAccountDialog from './DeleteAccountDialog.svelte';
  import DetailsDialog from './DetailsDialog.svelte';
  import EmailDialog from './EmailDialog.svelte';

  let { me }: { me: Me } = $props();

  const inOrganisation = $derived(me.organisation !== null && !me.owes_two_factor);
  const person = useQuery('user show', () => (inOrganisation && me.id ? { who: me.id } : null));
  const info = useQuery('info', () => ({}));
  // A superadmin can open an organisation without belonging to it.
  const isGuest = $derived(person.error && problemOf(person.error).code === 'not_found');

  let dialog = $state<'details' | 'email' | 'delete' | null>(null);
  const onclose = () => (dialog = null);
  const noMail = $derived(
    info.data?.mail === false
      ? 'A new address is confirmed by mail, and none is set up. An admin can change it in People.'
      : null,
  );
</script>

<Section title="Details" description="Seen by you and your admins, never by the public.">
  {#snippet actions()}
    <Badge icon={Lock}>Private</Badge>
    <Button unavailable={noMail} onclick={() => (dialog = 'email')}>Change e-mail</Button>
    <Button onclick={() => (dialog = 'details')}>Edit</Button>
  {/snippet}
  <div class="card">
    <DescriptionList
      items={[
        { label: 'Name', value: me.name },
        { label: 'E-mail', value: me.email },
        { label: 'Username', value: me.username },
        { label: 'Phone', value: me.phone },
      ]}
    />
  </div>
</Section>
<Section title="Theme" description="For this device.">
  {#snippet actions()}<ThemeSwitch />{/snippet}
</Section>
{#if me.owes_two_factor}
  <Banner>
    Your access and keys show here once you have <a href={href('/account/security')}>
      set up two-factor sign-in
    </a>.
  </Banner>
{:else if isGuest}
  <Banner>
    You are here as a superadmin. You hold no roles or keys in {me.organisation?.name}.
  </Banner>
{:else if inOrganisation}
  <LoadedSection query={person}>
    {#snippet children({ id, label, access })}
      <Section title="My access" description="Your roles, and where each comes from.">
        {#snippet actions()}<Button href={href('/requests', { new: '1' })}>
            Request access
          </Button>{/snippet}
        <HoldingList readonly holder={{ id, name: label }} {access} />
      </Section>
      <Section title="My keys" description="A key lets a script act as you.">
        <KeyList who={id} create={null} />
      </Section>
    {/snippet}
  </LoadedSection>
{/if}
<Section title="Delete my account" description="You lose all your access at once.">
  {#snippet actions()}<Button onclick={() => (dialog = 'delete')}>
      Delete my account
    </Button>{/snippet}
</Section>

{#if dialog === 'details'}<DetailsDialog {me} {onclose} />
{:else if dialog === 'email'}<EmailDialog {onclose} />
{:else if dialog === 'delete'}<DeleteAccountDialog
    {me}
    ownedProjects={person.data?.owned_projects ?? []}
    {onclose}
  />{/if}
