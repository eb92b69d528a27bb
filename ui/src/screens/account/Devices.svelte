<!-- @component One's own sign-ins, each of which can be ended. -->
<script lang="ts">
  import { call } from '../../api/backend';
  import type { Device } from '../../api/generated';
  import { useQuery } from '../../api/query.svelte';
  import { reloadSession } from '../../app/connection.svelte';
  import { showError } from '../../change/perform.svelte';
  import Badge from '../../parts/Badge.svelte';
  import Button from '../../parts/Button.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import RelativeTime from '../../parts/RelativeTime.svelte';
  import Section from '../../parts/Section.svelte';
  import Table from '../../parts/Table.svelte';
  import { toast } from '../../parts/toast.svelte';
  import type { Column } from '../../parts/types';
  import LoadedSection from '../../parts/LoadedSection.svelte';
  import { describeDevice } from './device';

  const query = useQuery('my devices', () => ({}));

  const columns: Column[] = [
    { key: 'device', label: 'Device' },
    { key: 'created_at', label: 'Signed in', width: 120 },
    { key: 'last_used_at', label: 'Last used', width: 120 },
    { key: 'sign-out', label: 'Actions', actions: true, width: 100 },
  ];

  async function signOut({ id, device, current }: Device) {
    try {
      await call('my sign-out', { id });
      toast(`Signed out ${describeDevice(device)}.`);
      await (current ? reloadSession() : query.refetch());
    } catch (thrown) {
      showError(thrown);
    }
  }
</script>

<Section
  title="Signed-in devices"
  description="Sign out any that you do not know, then change your password."
>
  <LoadedSection {query}>
    {#snippet children({ items })}
      <Table label="Signed-in devices" {columns} rows={items} key={(row) => row.id}>
        {#snippet cell(device, key)}
          {#if key === 'device'}
            <div class="row">
              <span class="truncate">{describeDevice(device.device)}</span>
              {#if device.current}<Badge tone="accent">This one</Badge>{/if}
            </div>
            <span class="truncate small muted">{device.source}</span>
          {:else if key === 'created_at' || key === 'last_used_at'}<RelativeTime
              value={device[key]}
            />
          {:else}<Button size="sm" onclick={() => signOut(device)}>Sign out</Button>{/if}
        {/snippet}
        {#snippet empty()}<EmptyState compact title="No device is signed in" />{/snippet}
      </Table>
    {/snippet}
  </LoadedSection>
</Section>
