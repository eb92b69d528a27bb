<!-- @component The webhooks, and whether they may reach private addresses. -->
<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import WebhookIcon from '@lucide/svelte/icons/webhook';
  import type { SavedWebhook, Webhook } from '../../api/generated';
  import { useQuery, useAllItems } from '../../api/query.svelte';
  import { href, navigate, route } from '../../app/router.svelte';
  import { session } from '../../app/session.svelte';
  import { perform } from '../../change/perform.svelte';
  import Badge from '../../parts/Badge.svelte';
  import Button from '../../parts/Button.svelte';
  import CopyField from '../../parts/CopyField.svelte';
  import Dialog from '../../parts/Dialog.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import Menu from '../../parts/Menu.svelte';
  import Section from '../../parts/Section.svelte';
  import Switch from '../../parts/Switch.svelte';
  import Table from '../../parts/Table.svelte';
  import type { Column, MenuEntry } from '../../parts/types';
  import ConfirmChange from '../../change/ConfirmChange.svelte';
  import DeliveryLog from './DeliveryLog.svelte';
  import LoadedSection from '../../parts/LoadedSection.svelte';
  import { ALL_TOPICS, TOPICS } from './topics';
  import WebhookDialog from './WebhookDialog.svelte';

  const query = useAllItems('webhook list', () => ({}));
  const settings = useQuery('settings show', () => (session.me?.superadmin ? {} : null));
  const logged = $derived(query.data?.find(({ id }) => id === route.segments[2]));

  let dialog = $state.raw<
    { kind: 'new' } | { kind: 'edit' | 'secret' | 'remove'; webhook: Webhook } | null
  >(null);
  let secret = $state<string | null>(null);

  const columns: Column[] = [
    { key: 'url', label: 'Address' },
    { key: 'topics', label: 'Topics', width: 150 },
    { key: 'state', label: 'State', width: 84 },
    { key: 'menu', label: 'Actions', actions: true },
  ];

  const logOf = ({ id }: Webhook) => ['settings', 'webhooks', id];
  const onclose = () => (dialog = null);

  function ondone(saved: SavedWebhook) {
    secret = saved.secret;
    onclose();
  }

  function menu(webhook: Webhook): MenuEntry[] {
    const { id, paused } = webhook;
    return [
      { label: 'Delivery log', onselect: () => navigate(logOf(webhook)) },
      { label: 'Edit', onselect: () => (dialog = { kind: 'edit', webhook }) },
      {
        label: paused ? 'Resume' : 'Pause',
        onselect: () => perform('webhook update', { id, paused: !paused }),
      },
      { label: 'New secret', onselect: () => (dialog = { kind: 'secret', webhook }) },
      'separator',
      { label: 'Remove', danger: true, onselect: () => (dialog = { kind: 'remove', webhook }) },
    ];
  }
</script>

<Section
  title="Webhooks"
  description="Tell other applications of changes, signed per Standard Webhooks."
>
  {#snippet actions()}<Button icon={Plus} onclick={() => (dialog = { kind: 'new' })}>
      Add webhook
    </Button>{/snippet}
  <LoadedSection {query}>
    {#snippet children(rows)}
      <Table label="Webhooks" {columns} {rows} key={(row) => row.id}>
        {#snippet cell(webhook, key)}
          {#if key === 'url'}
            <a href={href(logOf(webhook))}>{webhook.url}</a>
            {#if webhook.description}<span class="truncate small muted">
                {webhook.description}
              </span>{/if}
          {:else if key === 'topics' && webhook.topics.length === ALL_TOPICS.length}All
          {:else if key === 'topics'}{webhook.topics.map((topic) => TOPICS[topic].label).join(', ')}
          {:else if key === 'state'}<Badge tone={webhook.paused ? 'warning' : 'success'}>
              {webhook.paused ? 'Paused' : 'On'}
            </Badge>
          {:else}<Menu label="Actions for {webhook.url}" items={menu(webhook)} />{/if}
        {/snippet}
        {#snippet empty()}
          <EmptyState
            compact
            icon={WebhookIcon}
            title="No webhooks yet"
            description="Add the address at which an application listens."
          />
        {/snippet}
      </Table>
    {/snippet}
  </LoadedSection>
</Section>

{#if session.me?.superadmin}
  <Section title="Private addresses">
    <LoadedSection query={settings}>
      {#snippet children({ private_webhook_targets })}
        <Switch
          label="Allow webhooks to private addresses"
          hint="{session.isServer
            ? 'Admins of every organisation'
            : 'Admins'} can then send to this machine and the network around it."
          bind:checked={
            () => private_webhook_targets,
            (allowed) => perform('settings update', { private_webhook_targets: allowed })
          }
        />
      {/snippet}
    </LoadedSection>
  </Section>
{/if}

{#if logged}
  {#key logged.id}<DeliveryLog
      webhook={logged}
      onclose={() => navigate('/settings/webhooks')}
    />{/key}
{/if}

{#if dialog?.kind === 'new' || dialog?.kind === 'edit'}
  <WebhookDialog webhook={dialog.kind === 'edit' ? dialog.webhook : null} {onclose} {ondone} />
{:else if dialog?.kind === 'secret'}
  <ConfirmChange
    name="webhook update"
    input={{ id: dialog.webhook.id, new_secret: true }}
    danger
    undoable={false}
    {onclose}
    {ondone}
    title="Replace the signing secret?"
    description="{dialog.webhook
      .url} cannot check what it receives until you give it the new secret."
    submitLabel="Replace secret"
  />
{:else if dialog?.kind === 'remove'}
  <ConfirmChange
    name="webhook delete"
    input={{ id: dialog.webhook.id }}
    danger
    undoable={false}
    {onclose}
    title="Remove this webhook?"
    description="{dialog.webhook.url} hears of no more changes, and its secret is forgotten."
    submitLabel="Remove webhook"
  />
{:else if secret}
  <Dialog
    title="Signing secret"
    description="The receiver checks each delivery's signature with it."
    cancelLabel="Done"
    onclose={() => (secret = null)}
  >
    <CopyField secret label="Secret" value={secret} />
  </Dialog>
{/if}
