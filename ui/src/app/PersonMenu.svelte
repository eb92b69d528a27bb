<!-- @component The signed-in person's menu, at the foot of the sidebar. -->
<script lang="ts">
  import CircleUser from '@lucide/svelte/icons/circle-user';
  import Info from '@lucide/svelte/icons/info';
  import LogOut from '@lucide/svelte/icons/log-out';
  import type { Me } from '../api/generated';
  import { showError } from '../change/perform.svelte';
  import Avatar from '../parts/Avatar.svelte';
  import Menu from '../parts/Menu.svelte';
  import type { MenuEntry } from '../parts/types';
  import { signOut } from './connection.svelte';
  import { overlays } from './overlays.svelte';
  import { navigate } from './router.svelte';
  import { session } from './session.svelte';
  import SidebarLabel from './SidebarLabel.svelte';

  let { me }: { me: Me } = $props();

  const items = $derived<MenuEntry[]>([
    { label: 'My account', icon: CircleUser, onselect: () => navigate('/account') },
    { label: 'About Rolebook', icon: Info, onselect: () => (overlays.dialog = { name: 'about' }) },
    'separator',
    {
      label: session.isDemo ? 'Leave the demo' : 'Sign out',
      icon: LogOut,
      onselect: () => void signOut().catch(showError),
    },
  ]);
</script>

<Menu label="You" align="start" {items}>
  <span class="visually-hidden">Signed in as</span>
  <Avatar name={me.label} />
  <SidebarLabel name={me.label} detail={me.organisation?.role.name} />
</Menu>
