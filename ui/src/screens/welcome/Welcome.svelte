<!-- @component The desktop app's first screen. -->
<script lang="ts">
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import { connectionIcons } from '../../app/connectionIcons';
  import { openDemo, openFile, openSaved, overlays } from '../../app/overlays.svelte';
  import { session } from '../../app/session.svelte';
  import Button from '../../parts/Button.svelte';
  import IconButton from '../../parts/IconButton.svelte';
  import AuthLayout from './AuthLayout.svelte';

  const id = $props.id();
  const saved = $derived(session.shell?.connections.filter(({ kind }) => kind !== 'demo') ?? []);

  const ways = [
    {
      label: 'Start a new directory',
      detail: 'Keep your people and their access in a file on this computer.',
      icon: Plus,
      choose: () => (overlays.dialog = { name: 'new-directory' }),
    },
    {
      label: 'Explore a demo',
      detail: 'Try everything on a made-up company, as any role.',
      icon: connectionIcons.demo,
      choose: () => openDemo(),
    },
    {
      label: 'Open a file',
      detail: 'A directory that Rolebook made earlier.',
      icon: FolderOpen,
      choose: openFile,
    },
    {
      label: 'Connect to a server',
      detail: 'Your organisation’s Rolebook server.',
      icon: connectionIcons.server,
      choose: () => (overlays.dialog = { name: 'add-server' }),
    },
  ];
</script>

<AuthLayout wide title="Welcome to Rolebook" description="Who may do what, where, and why.">
  <div class="ways">
    {#each ways as way, index (way.label)}
      <button
        type="button"
        class="card"
        aria-label={way.label}
        aria-describedby="{id}-{index}"
        onclick={way.choose}
      >
        <strong class="row"><way.icon size={16} />{way.label}</strong>
        <span id="{id}-{index}" class="muted">{way.detail}</span>
      </button>
    {/each}
  </div>
  {#if saved.length > 0}
    <section class="stack tight" aria-labelledby="{id}-saved">
      <h2 id="{id}-saved">Opened before</h2>
      <ul>
        {#each saved as connection (connection.location)}
          {@const Glyph = connectionIcons[connection.kind]}
          <li class="row">
            <button type="button" class="row grow" onclick={() => openSaved(connection)}>
              <Glyph size={16} />
              <strong class="truncate">{connection.name}</strong>
              <span class="grow truncate muted small">{connection.location}</span>
            </button>
            <IconButton
              size="sm"
              icon={X}
              label="Forget {connection.name}"
              onclick={() => (overlays.dialog = { name: 'forget', saved: connection })}
            />
          </li>
        {/each}
      </ul>
    </section>
  {/if}
  <Button variant="ghost" onclick={() => (overlays.dialog = { name: 'restore' })}>
    Restore a backup
  </Button>
</AuthLayout>

<style>
  .ways {
    display: grid;
    grid-template-columns: 1fr 1fr;
    gap: var(--space-3);
  }
  button {
    text-align: left;
  }
  button:hover {
    background: var(--bg-hover);
  }
  .card {
    display: flex;
    flex-direction: column;
    align-items: flex-start;
    gap: var(--space-1);
  }
  ul {
    padding: 0;
  }
  li button {
    height: var(--control-height);
    padding: 0 var(--space-2);
    border-radius: var(--radius);
  }
  li strong {
    max-width: 50%;
  }
</style>
