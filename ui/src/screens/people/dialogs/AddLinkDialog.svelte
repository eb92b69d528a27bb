<!-- @component Says by which id a source knows a person. -->
<script lang="ts">
  import type { Link, Person } from '../../../api/generated';
  import { useAllItems } from '../../../api/query.svelte';
  import { href } from '../../../app/router.svelte';
  import { session } from '../../../app/session.svelte';
  import { Change } from '../../../change/change.svelte';
  import ChangeDialog from '../../../change/ChangeDialog.svelte';
  import Button from '../../../parts/Button.svelte';
  import EmptyState from '../../../parts/EmptyState.svelte';
  import Field from '../../../parts/Field.svelte';
  import LoadedSection from '../../../parts/LoadedSection.svelte';
  import Select from '../../../parts/Select.svelte';
  import TextInput from '../../../parts/TextInput.svelte';
  import { sourceLabel } from '../../access/givers';

  let { person, links, onclose }: { person: Person; links: Link[]; onclose: () => void } = $props();

  const sources = useAllItems('source list', () => ({}));
  // A provider becomes a source only at its first sign-in, but can be linked before that.
  const providers = useAllItems('provider list', () => (session.me?.superadmin ? {} : null));
  const choices = $derived([
    ...(sources.data ?? []),
    ...(providers.data ?? [])
      .filter(({ organisation }) => organisation === session.me?.organisation?.slug)
      .filter(({ slug }) => !sources.data?.some(({ name }) => name === slug))
      .map(({ slug }) => ({ id: slug, name: slug, kind: 'sso' as const })),
  ]);

  let source = $state('');
  let externalId = $state('');
  const change = new Change('link add', () =>
    source && externalId.trim() ? { source, who: person.id, external_id: externalId } : null,
  );

  const isProvider = $derived(choices.find(({ id }) => id === source)?.kind === 'sso');
  const replaced = $derived(links.find((link) => link.source.id === source)?.external_id);
  const hint = $derived(
    [
      isProvider && `Whoever has this subject at the provider signs in as ${person.label}.`,
      replaced && `It replaces ${replaced}.`,
    ]
      .filter(Boolean)
      .join(' '),
  );
</script>

<ChangeDialog
  {change}
  {onclose}
  title="Link {person.label} to a source"
  description="From then on, what the source says about this id is about them."
  submitLabel="Add link"
>
  <LoadedSection query={sources}>
    {#if choices.length}
      <Field label="Source" error={change.errorFor('source')}>
        <Select
          placeholder="Choose a source"
          options={choices.map((choice) => ({ value: choice.id, label: sourceLabel(choice) }))}
          bind:value={source}
        />
      </Field>
      <Field
        label={isProvider ? 'Their subject there' : 'Their id there'}
        {hint}
        error={change.errorFor('external_id', 'subject')}
      >
        <TextInput bind:value={externalId} />
      </Field>
    {:else}
      <EmptyState
        compact
        title="No sources yet"
        description="A source is a file that you import under a name, a SCIM client or a single sign-on provider."
      >
        <Button href={href('/import')}>Import a file</Button>
      </EmptyState>
    {/if}
  </LoadedSection>
</ChangeDialog>
