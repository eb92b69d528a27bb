<!-- @component A person's fields with their sources, and the state of their account. -->
<script lang="ts">
  import type { PersonDetail } from '../../../api/generated';
  import { can } from '../../../app/session.svelte';
  import DescriptionList from '../../../parts/DescriptionList.svelte';
  import { formatDate, formatDateTime } from '../../../parts/format';
  import Section from '../../../parts/Section.svelte';
  import StatusBadge from '../../../parts/StatusBadge.svelte';
  import { formatMoment } from '../../../parts/zone';
  import { sourceLabel } from '../../access/givers';
  import { fieldLabel, isCustom, sourceOf, valuesOf } from '../fields';
  import Hidden from '../Hidden.svelte';
  import Links from './Links.svelte';

  let { person }: { person: PersonDetail } = $props();

  const values = $derived(valuesOf(person));
  const keys = $derived([...Object.keys(values), ...person.hidden_fields.filter(isCustom)]);
  const isHidden = (key: string) => person.hidden_fields.includes(key);
  const lastSignIn = $derived(
    person.last_sign_in_at ? formatDateTime(person.last_sign_in_at) : 'Never',
  );
  const start = $derived(
    person.starts_at ? [{ label: 'Starts', value: formatMoment(person.starts_at) }] : [],
  );

  function noteOn(key: string) {
    const source = sourceOf(person, key);
    return source && `from ${sourceLabel(source)}`;
  }
</script>

{#snippet hidden()}<Hidden />{/snippet}
{#snippet status()}<StatusBadge status={person.status} />{/snippet}

<div class="stack">
  <DescriptionList
    items={keys.map((key) => ({
      label: fieldLabel(key),
      value: isHidden(key) ? hidden : values[key],
      note: noteOn(key),
    }))}
  />
  <hr />
  <Section title="Account" level={3}>
    <DescriptionList
      items={[
        { label: 'Status', value: status, note: noteOn('status') },
        ...start,
        { label: 'Strongest role', value: person.role.name },
        { label: 'Password', value: person.has_password ? 'Set' : null },
        { label: 'Two-factor', value: person.two_factor ? 'On' : 'Off' },
        { label: 'Last sign-in', value: isHidden('last_sign_in') ? hidden : lastSignIn },
        { label: 'Joined', value: formatDate(person.joined_at) },
      ]}
    />
  </Section>
  {#if can('settings:manage')}
    <hr />
    <Links {person} />
  {/if}
</div>
