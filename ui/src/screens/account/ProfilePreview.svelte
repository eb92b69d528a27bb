<!-- @component A public profile as others would see it. -->
<script lang="ts">
  import type { ProfileForm } from '../../api/generated';
  import Avatar from '../../parts/Avatar.svelte';

  let { profile, handle }: { profile: ProfileForm; handle: string | null } = $props();
  const name = $derived(profile.public_name || `@${handle ?? 'username'}`);
</script>

<section class="card stack tight" aria-label="Preview">
  <p class="small muted">Preview</p>
  {#if profile.avatar}<img src={profile.avatar} alt="Your avatar" width="72" height="72" />
  {:else}<Avatar name={name.replace('@', '')} size={72} />{/if}
  <div>
    <h3>{name}</h3>
    {#if profile.public_name && handle}<p class="muted">@{handle}</p>{/if}
    {#if profile.location}<p class="muted">{profile.location}</p>{/if}
  </div>
  {#if profile.bio}<p class="bio">{profile.bio}</p>{/if}
  {#each profile.links as link, index (index)}<p class="link truncate">{link}</p>{/each}
</section>

<style>
  section {
    overflow-wrap: anywhere;
  }

  img {
    border-radius: 50%;
  }

  .bio {
    white-space: pre-line;
  }

  .link {
    color: var(--accent-text);
  }
</style>
