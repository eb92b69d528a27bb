<!-- @component Gives, swaps or removes one holder's direct role in one scope. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { Holding, Ref } from '../../api/generated';
  import { useQuery } from '../../api/query.svelte';
  import { problemOf } from '../../api/types';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import Field from '../../parts/Field.svelte';
  import Select from '../../parts/Select.svelte';
  import EndField from './EndField.svelte';
  import { describeGivers } from './givers';
  import HoldingList from './HoldingList.svelte';
  import { endIsDecided, scopeName, rolesForScope } from './holdings';

  interface Props {
    holder: Ref;
    /** Null for the whole organisation. */
    project: Ref | null;
    /** All that applies there, however it is held. */
    access: Holding[];
    onclose: () => void;
  }

  let { holder, project, access, onclose }: Props = $props();

  const isDirect = (held: Holding) => held.origin === 'direct' && held.project?.id === project?.id;
  // Where a source gave the same role too, the grant by hand is the one to edit.
  const direct = untrack(() => access.filter(isDirect)).sort(
    (a, b) => Number(!!a.given_by) - Number(!!b.given_by),
  );
  const others = $derived(access.filter((held) => !isDirect(held)));
  const directNames = new Map(direct.map(({ role }) => [role.slug, role.name]));

  let replaced = $state.raw(direct[0]);
  let role = $state(direct[0]?.role.slug ?? '');
  let until = $state(direct[0]?.until ?? null);

  const unchanged = $derived(role === replaced?.role.slug ? replaced : undefined);
  const givers = $derived.by(() => {
    const grants = direct.filter((held) => held.role.slug === role);
    const sources = grants.flatMap(({ given_by }) => given_by ?? []);
    const by_hand = sources.length < grants.length;
    return sources.length ? `${describeGivers({ by_hand, by_rule: false, sources })}.` : undefined;
  });

  function edit(slug: string) {
    replaced = direct.find((held) => held.role.slug === slug);
    role = slug;
    until = replaced?.until ?? null;
  }

  const options = useQuery('access options', () => ({ project: project?.id }));
  const change = new Change('access change', () => {
    const before = replaced?.role.slug ?? '';
    if (role === before && (!role || until === replaced?.until)) return null;
    return {
      people: [holder.id],
      remove: before && before !== role ? [{ role: before, project: project?.id }] : [],
      add: role ? [{ role, project: project?.id, until }] : [],
    };
  });
</script>

<ChangeDialog {change} {onclose} title="{holder.name} on {scopeName(project)}">
  {#if directNames.size > 1}
    <Field label="Role to change">
      <Select
        options={[...directNames].map(([value, label]) => ({ value, label }))}
        value={replaced?.role.slug}
        onchange={edit}
      />
    </Field>
  {/if}
  <div class="row">
    <Field
      label="Direct role"
      hint={replaced?.remove.reason ?? givers}
      error={options.error ? problemOf(options.error).message : change.errorFor('role')}
    >
      <Select
        options={[
          { value: '', label: 'None' },
          ...rolesForScope(options.data?.items ?? [], !project),
        ]}
        bind:value={role}
      />
    </Field>
    {#if role}<EndField
        bind:value={until}
        error={change.errorFor('until')}
        unavailable={unchanged && endIsDecided(unchanged)}
      />{/if}
  </div>
  {#if others.length}
    <div class="stack tight">
      <p class="muted small">Also applies here</p>
      <HoldingList {holder} access={others} readonly />
    </div>
  {/if}
</ChangeDialog>
