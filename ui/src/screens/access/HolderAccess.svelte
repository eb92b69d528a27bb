<!-- @component The roles of a group or a bot, and giving it more. -->
<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import type { Holding, Ref } from '../../api/generated';
  import { missingPermission } from '../../app/session.svelte';
  import Button from '../../parts/Button.svelte';
  import Section from '../../parts/Section.svelte';
  import GiveAccessDialog from './GiveAccessDialog.svelte';
  import HoldingList from './HoldingList.svelte';

  let { holder, description }: { holder: Ref & { access: Holding[] }; description: string } =
    $props();
  let giving = $state(false);
</script>

<Section title="Access" {description}>
  {#snippet actions()}
    <Button
      icon={Plus}
      unavailable={missingPermission('grant:manage', 'give access')}
      onclick={() => (giving = true)}
    >
      Give access
    </Button>
  {/snippet}
  <HoldingList {holder} access={holder.access} />
</Section>

{#if giving}
  <GiveAccessDialog
    selection={{ people: [holder.id] }}
    holderName={holder.name}
    onclose={() => (giving = false)}
  />
{/if}
