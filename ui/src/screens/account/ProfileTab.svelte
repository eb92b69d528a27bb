<!-- @component One's public profile, and where it is published. -->
<script lang="ts">
  import { isDesktop } from '../../api/desktop';
  import type { Me } from '../../api/generated';
  import { useQuery } from '../../api/query.svelte';
  import { session } from '../../app/session.svelte';
  import Banner from '../../parts/Banner.svelte';
  import CopyField from '../../parts/CopyField.svelte';
  import LoadedSection from '../../parts/LoadedSection.svelte';
  import ProfileEditor from './ProfileEditor.svelte';

  let { me }: { me: Me } = $props();
  const query = useQuery('my profile', () => ({}));

  const address = $derived.by(() => {
    const server = session.shell?.current?.location ?? new URL('.', location.href).href;
    return `${server.replace(/\/$/, '')}/user/${encodeURIComponent(me.username ?? '')}`;
  });
</script>

<LoadedSection {query}>
  {#snippet children(saved)}
    {#if !session.isServer}
      <Banner>
        A profile is published by a Rolebook server. It is kept in this file, and shows once a
        server serves the file.
      </Banner>
    {:else if saved.published}
      <Banner tone="success" title="Your profile is public">
        {#if isDesktop}<CopyField label="Address" value={address} />
        {:else}<a href={address} target="_blank" rel="noopener">{address}</a>{/if}
      </Banner>
    {/if}
    <ProfileEditor {saved} handle={me.username} />
  {/snippet}
</LoadedSection>
