<!-- @component The organisation's settings, owner and usage. -->
<script lang="ts">
  import { useQuery } from '../../api/query.svelte';
  import { href } from '../../app/router.svelte';
  import { session } from '../../app/session.svelte';
  import Avatar from '../../parts/Avatar.svelte';
  import Button from '../../parts/Button.svelte';
  import DescriptionList from '../../parts/DescriptionList.svelte';
  import Section from '../../parts/Section.svelte';
  import { describeUsage, quotaKinds } from '../organisations/quotas';
  import LoadedSection from '../../parts/LoadedSection.svelte';
  import { describeOrganisation } from './organisation';
  import OrganisationDialog from './OrganisationDialog.svelte';
  import TransferDialog from './TransferDialog.svelte';

  const query = useQuery('org show', () => ({}));
  let dialog = $state<'edit' | 'transfer' | null>(null);
  const onclose = () => (dialog = null);
</script>

<LoadedSection {query}>
  {#snippet children(organisation)}
    <Section title="General">
      {#snippet actions()}<Button onclick={() => (dialog = 'edit')}>Edit</Button>{/snippet}
      <div class="card">
        <DescriptionList
          items={Object.entries(describeOrganisation(organisation)).map(([label, value]) => ({
            label,
            value,
          }))}
        />
      </div>
    </Section>
    <Section
      title="Owner"
      description="One person owns the organisation and may do everything in it."
    >
      {#snippet actions()}<Button onclick={() => (dialog = 'transfer')}>
          Transfer ownership
        </Button>{/snippet}
      <div class="card row">
        <Avatar name={organisation.owner.name} />
        <a class="truncate" href={href(['people', organisation.owner.id])}>
          {organisation.owner.name}
        </a>
      </div>
    </Section>
    {#if session.isServer}
      <Section title="Usage and quotas" description="A superadmin sets the quotas.">
        <div class="card">
          <DescriptionList
            items={quotaKinds(organisation.project_word).map(({ key, label }) => ({
              label,
              value: describeUsage(organisation, key, ', no limit'),
            }))}
          />
        </div>
      </Section>
    {/if}
    {#if dialog === 'edit'}<OrganisationDialog {organisation} {onclose} />
    {:else if dialog === 'transfer'}<TransferDialog {organisation} {onclose} />{/if}
  {/snippet}
</LoadedSection>
