<!-- @component Taking and restoring backups, and the list of automatic ones. -->
<script lang="ts">
  import Archive from '@lucide/svelte/icons/archive';
  import Download from '@lucide/svelte/icons/download';
  import type { KeptBackup } from '../../api/generated';
  import { useQuery } from '../../api/query.svelte';
  import { session } from '../../app/session.svelte';
  import Button from '../../parts/Button.svelte';
  import CopyField from '../../parts/CopyField.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import { formatDateTime, formatNumber } from '../../parts/format';
  import Section from '../../parts/Section.svelte';
  import Table from '../../parts/Table.svelte';
  import type { Column } from '../../parts/types';
  import BackupDialog from './BackupDialog.svelte';
  import FileButton from '../../parts/FileButton.svelte';
  import LoadedSection from '../../parts/LoadedSection.svelte';
  import ReplaceBackupsDialog from './ReplaceBackupsDialog.svelte';
  import RestoreDialog from './RestoreDialog.svelte';

  const query = useQuery('backups list', () => ({}));
  let takingBackup = $state(false);
  let replacing = $state(false);
  let restoring = $state.raw<File | KeptBackup | null>(null);

  const columns: Column[] = [
    { key: 'made', label: 'Made' },
    { key: 'occasion', label: 'Occasion' },
    { key: 'size', label: 'Size', width: 100, align: 'end' },
    { key: 'restore', label: 'Actions', actions: true, width: 110 },
  ];

  function occasionOf({ name }: KeptBackup) {
    if (name.includes('before-restore')) return 'Before a restore';
    return name.includes('before-migration') ? 'Before an upgrade' : 'Daily';
  }

  function sizeOf({ bytes }: KeptBackup) {
    return bytes < 1e6
      ? `${formatNumber(Math.ceil(bytes / 1e3))} kB`
      : `${formatNumber(Math.round(bytes / 1e5) / 10)} MB`;
  }
</script>

<Section
  title="Back up"
  description="One file with everything{session.isServer
    ? ' on this server'
    : ''}. Nobody has to stop working."
>
  {#snippet actions()}<Button
      variant="primary"
      icon={Download}
      onclick={() => (takingBackup = true)}
    >
      Take a backup
    </Button>{/snippet}
</Section>
<Section
  title="Restore"
  description="You see what would come back and be lost before anything changes."
>
  {#snippet actions()}<FileButton
      label="Restore from a file"
      onchoose={(file) => (restoring = file)}
    />{/snippet}
</Section>
<Section
  title="Automatic backups"
  description="Made before each upgrade and restore, and daily for a database file that has changed. The last seven of each kind are kept."
>
  {#snippet actions()}
    <Button
      unavailable={query.data?.total ? null : 'There are none to replace.'}
      onclick={() => (replacing = true)}
    >
      Replace automatic backups
    </Button>
  {/snippet}
  <LoadedSection {query}>
    {#snippet children({ items })}
      <Table label="Automatic backups" {columns} rows={items} key={(row) => row.name}>
        {#snippet cell(backup, key)}
          {#if key === 'made'}{backup.made_at ? formatDateTime(backup.made_at) : 'Unreadable'}
          {:else if key === 'occasion'}{occasionOf(backup)}
          {:else if key === 'size'}<span class="numeric">{sizeOf(backup)}</span>
          {:else}<Button size="sm" onclick={() => (restoring = backup)}>Restore…</Button>{/if}
        {/snippet}
        {#snippet empty()}
          <EmptyState
            compact
            icon={Archive}
            title="No automatic backups yet"
            description="Take one yourself, and keep it on another machine."
          />
        {/snippet}
      </Table>
      {#if items[0]}
        <CopyField label="Folder" value={items[0].path.slice(0, -items[0].name.length)} />
      {/if}
    {/snippet}
  </LoadedSection>
</Section>

{#if takingBackup}<BackupDialog onclose={() => (takingBackup = false)} />{/if}
{#if replacing}<ReplaceBackupsDialog
    count={query.data?.total ?? 0}
    onclose={() => (replacing = false)}
  />{/if}
{#if restoring}<RestoreDialog source={restoring} onclose={() => (restoring = null)} />{/if}
