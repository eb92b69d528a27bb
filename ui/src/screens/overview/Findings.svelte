<!-- @component What an admin should look at, each with its remedy. -->
<script lang="ts">
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import type { Finding, FindingKind, Ref } from '../../api/generated';
  import { useQuery } from '../../api/query.svelte';
  import { href, navigate, route, setQuery } from '../../app/router.svelte';
  import { session } from '../../app/session.svelte';
  import { showError } from '../../change/perform.svelte';
  import Button from '../../parts/Button.svelte';
  import Menu from '../../parts/Menu.svelte';
  import { findHolder } from '../history/holders';
  import Checklist from './Checklist.svelte';
  import FindingDialog from './FindingDialog.svelte';
  import { summariseNames } from './names';
  import RemedyDialog from './RemedyDialog.svelte';
  import FindingStatusDialog from './FindingStatusDialog.svelte';

  let { findings, onaddadmin }: { findings: Finding[]; onaddadmin: () => void } = $props();

  /** These are remedied for one subject at a time. */
  const ONE_BY_ONE: Partial<Record<FindingKind, string>> = {
    grants_ending: 'Look at their access',
    unresolved_filters: 'Fill in the field',
    unused_keys: 'Revoke a key',
    stale_grants: 'Remove them',
  };
  /** These open as a list, which has an address so that Back returns to it. */
  const LISTED: FindingKind[] = ['open_questions', 'lookalike_accounts', 'lookalike_groups'];
  const organisation = useQuery('org show', () => ({}));
  const items = $derived(
    findings.map((finding) => ({
      ...finding,
      title: finding.sentence,
      detail: summariseNames(finding.subjects, 4),
      icon: TriangleAlert,
      tone: 'warning' as const,
    })),
  );
  let open = $state.raw<{ kind: FindingKind; subjects: Ref[] } | null>(null);
  const onclose = () => (open = null);

  async function openHolder({ id }: Ref, tab?: string) {
    const { screen } = await findHolder(id);
    navigate([screen, id], { tab: screen === 'people' && tab });
  }

  function remedy(kind: FindingKind, subjects: Ref[]) {
    const [first] = subjects;
    if (kind === 'single_admin') onaddadmin();
    else if (LISTED.includes(kind)) setQuery({ finding: kind });
    else if (kind === 'grants_ending' && first) openHolder(first, 'access').catch(showError);
    else if (kind === 'unresolved_filters' && first) navigate(['people', first.id]);
    else open = { kind, subjects };
  }
</script>

<Checklist title="Needs attention" {items}>
  {#snippet action({ kind, subjects, remedy: label })}
    {@const twoFactor = kind === 'admins_without_two_factor'}
    {#if twoFactor && subjects.some(({ id }) => id === session.me?.id)}
      <Button size="sm" href={href('/account/security')}>Set up your two-factor</Button>
    {:else if ONE_BY_ONE[kind] && subjects.length > 1}
      <Menu
        size="sm"
        variant="secondary"
        showLabel
        label={ONE_BY_ONE[kind]}
        items={subjects.map((one) => ({ label: one.name, onselect: () => remedy(kind, [one]) }))}
      />
    {:else}
      <Button
        size="sm"
        unavailable={twoFactor && organisation.data?.admins_need_two_factor
          ? 'It is required already. They must set it up before they can do anything.'
          : null}
        onclick={() => remedy(kind, subjects)}
      >
        {kind === 'unused_keys' ? 'Revoke it' : label}
      </Button>
    {/if}
  {/snippet}
</Checklist>

{#if route.query.finding}
  <FindingDialog
    kind={route.query.finding}
    {findings}
    onclose={() => setQuery({ finding: null })}
  />
{/if}
{#if open?.kind === 'waiting_for_activation'}
  <FindingStatusDialog action="activate" people={open.subjects} {onclose} />
{:else if open?.kind === 'dormant_accounts'}
  <FindingStatusDialog action="suspend" people={open.subjects} {onclose} />
{:else if open}
  <RemedyDialog kind={open.kind} subjects={open.subjects} {onclose} />
{/if}
