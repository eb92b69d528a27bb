<!-- @component The form for one's public profile, beside its preview. -->
<script lang="ts">
  import Globe from '@lucide/svelte/icons/globe';
  import type { ProfileForm } from '../../api/generated';
  import { Change } from '../../change/change.svelte';
  import Badge from '../../parts/Badge.svelte';
  import Banner from '../../parts/Banner.svelte';
  import Button from '../../parts/Button.svelte';
  import Field from '../../parts/Field.svelte';
  import Section from '../../parts/Section.svelte';
  import Switch from '../../parts/Switch.svelte';
  import TextArea from '../../parts/TextArea.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import FileButton from '../../parts/FileButton.svelte';
  import { toAvatar } from './avatar';
  import ProfilePreview from './ProfilePreview.svelte';

  let { saved, handle }: { saved: ProfileForm; handle: string | null } = $props();

  const toForm = ({ published, avatar, public_name, location, bio, links }: ProfileForm) => ({
    published,
    avatar,
    public_name: public_name ?? '',
    location: location ?? '',
    bio: bio ?? '',
    links: links.join('\n'),
  });

  // svelte-ignore state_referenced_locally
  let form = $state(toForm(saved));
  let pictureError = $state<string | null>(null);
  const profile = $derived({ ...form, links: form.links.split(/\s+/).filter(Boolean) });
  const differs = $derived(JSON.stringify(form) !== JSON.stringify(toForm(saved)));
  const change = new Change('my set-profile', () => (differs ? profile : null), {
    preview: false,
    undoable: false,
  });
  const needsHandle = $derived(!form.published && (!handle || handle.includes('@')));

  async function choosePicture(file: File) {
    try {
      form.avatar = await toAvatar(file);
      pictureError = null;
    } catch {
      pictureError = `${file.name} cannot be read as a picture. Choose a PNG or JPEG.`;
    }
  }

  async function submit(event: SubmitEvent) {
    event.preventDefault();
    const outcome = await change.save();
    if (outcome) form = toForm(outcome);
  }
</script>

<Section
  title="Public profile"
  description="Once it is published, anyone can read all of this without signing in. Nothing else of your account is shown."
>
  {#snippet actions()}<Badge tone="warning" icon={Globe}>Public</Badge>{/snippet}
  <div class="columns">
    <form class="stack" onsubmit={submit}>
      <Switch
        label="Publish my profile"
        unavailable={needsHandle
          ? 'It needs a username that is not an e-mail address. An admin can set one in People.'
          : null}
        bind:checked={form.published}
      />
      <div class="row wrap">
        <FileButton label="Choose a public picture" accept="image/*" onchoose={choosePicture} />
        {#if form.avatar}<Button variant="ghost" onclick={() => (form.avatar = null)}>
            Remove picture
          </Button>{/if}
      </div>
      {#if pictureError}<Banner tone="danger">{pictureError}</Banner>{/if}
      <Field label="Public name" optional error={change.errorFor('public_name')}>
        <TextInput placeholder={handle && `@${handle}`} bind:value={form.public_name} />
      </Field>
      <Field label="Public location" optional error={change.errorFor('location')}>
        <TextInput bind:value={form.location} />
      </Field>
      <Field label="Public bio" optional error={change.errorFor('bio')}>
        <TextArea bind:value={form.bio} />
      </Field>
      <Field
        label="Public links"
        optional
        hint="One on each line, eight at most."
        error={change.errorFor('links')}
      >
        <TextArea placeholder="https://example.org" bind:value={form.links} />
      </Field>
      {#if change.error}<Banner tone="danger">{change.error}</Banner>{/if}
      <div>
        <Button
          type="submit"
          variant="primary"
          busy={change.job.running}
          unavailable={change.unavailable}
        >
          Save
        </Button>
      </div>
    </form>
    <ProfilePreview {profile} {handle} />
  </div>
</Section>

<style>
  .columns {
    display: grid;
    grid-template-columns: minmax(0, 3fr) minmax(0, 2fr);
    align-items: start;
    gap: var(--space-6);
  }
</style>
