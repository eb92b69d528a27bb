<!-- @component The sidebar's menu of organisations, files and servers. -->
<script lang="ts">
  import Building from '@lucide/svelte/icons/building';
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import Mail from '@lucide/svelte/icons/mail';
  import Plus from '@lucide/svelte/icons/plus';
  import Unlink from '@lucide/svelte/icons/unlink';
  import X from '@lucide/svelte/icons/x';
  import type { Me, OpenConnection, SavedConnection } from '../api/generated';
  import { showError } from '../change/perform.svelte';
  import Logo from '../parts/Logo.svelte';
  import Menu from '../parts/Menu.svelte';
  import type { MenuEntry, MenuItem } from '../parts/types';
  import { chooseOrganisation } from './connection.svelte';
  import { connectionIcons } from './connectionIcons';
  import { closeConnection, openDemo, openFile, openSaved, overlays } from './overlays.svelte';
  import { session } from './session.svelte';
  import SidebarLabel from './SidebarLabel.svelte';

  let { me }: { me: Me } = $props();

  const current = $derived(session.shell?.current);
  const name = $derived(me.organisation?.name ?? 'Rolebook');

  /** The file's name, or the server's host. */
  function shortLocation({ kind, location }: SavedConnection): string {
    if (kind === 'demo') return 'Demo';
    return location.replace(kind === 'file' ? /^.*[\\/]/ : /^\w+:\/\//, '');
  }

  const organisations = $derived<MenuItem[]>([
    ...(me.organisations.length > 1 ? me.organisations : []).map(({ id, name, suspended }) => ({
      label: suspended ? `${name} (suspended)` : name,
      icon: Building,
      checked: id === me.organisation?.id || undefined,
      onselect: () => void chooseOrganisation(id).catch(showError),
    })),
    ...me.invitations.map((invitation) => ({
      label: `Join ${invitation.organisation}…`,
      icon: Mail,
      onselect: () => (overlays.dialog = { name: 'invitation', invitation }),
    })),
  ]);

  function desktopSections(open: OpenConnection): MenuItem[][] {
    const others = (session.shell?.connections ?? []).filter(
      ({ kind, location }) => kind !== 'demo' && location !== open.location,
    );
    const demo = {
      label: 'Explore a demo',
      icon: connectionIcons.demo,
      onselect: () => openDemo(),
    };
    return [
      others.map((saved) => ({
        label: `${saved.name} (${shortLocation(saved)})`,
        icon: connectionIcons[saved.kind],
        onselect: () => openSaved(saved),
      })),
      [
        {
          label: 'Start a new directory…',
          icon: Plus,
          onselect: () => (overlays.dialog = { name: 'new-directory' }),
        },
        { label: 'Open a file…', icon: FolderOpen, onselect: openFile },
        {
          label: 'Connect to a server…',
          icon: connectionIcons.server,
          onselect: () => (overlays.dialog = { name: 'add-server' }),
        },
        ...(session.isDemo ? [] : [demo]),
      ],
      [
        { label: 'Close', icon: X, onselect: closeConnection },
        {
          label: 'Forget…',
          icon: Unlink,
          onselect: () => (overlays.dialog = { name: 'forget', saved: open }),
        },
      ],
    ];
  }

  const items = $derived(
    [organisations, ...(current ? desktopSections(current) : [])]
      .filter((section) => section.length > 0)
      .flatMap((section, index): MenuEntry[] => (index ? ['separator', ...section] : section)),
  );
</script>

{#snippet face()}
  <Logo />
  <SidebarLabel
    {name}
    detail={current ? shortLocation(current) : location.host}
    menu={items.length > 0}
  />
{/snippet}

{#if items.length > 0}
  <Menu label="Switch" align="start" {items}>
    <span class="visually-hidden">Switch from</span>
    {@render face()}
  </Menu>
{:else}
  <div class="row">{@render face()}</div>
{/if}

<style>
  div {
    padding: var(--space-1) var(--space-2);
  }
</style>
