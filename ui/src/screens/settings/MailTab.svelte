<!-- @component The mail server and the outbox. -->
<script lang="ts">
  import Mail from '@lucide/svelte/icons/mail';
  import { useQuery, useInfiniteList } from '../../api/query.svelte';
  import Button from '../../parts/Button.svelte';
  import DescriptionList from '../../parts/DescriptionList.svelte';
  import EmptyState from '../../parts/EmptyState.svelte';
  import Section from '../../parts/Section.svelte';
  import ConfirmChange from '../../change/ConfirmChange.svelte';
  import Deliveries from './Deliveries.svelte';
  import LoadedSection from '../../parts/LoadedSection.svelte';
  import { describeMail, mailForm } from './mail';
  import MailDialog from './MailDialog.svelte';
  import TestMailDialog from './TestMailDialog.svelte';

  const query = useQuery('settings show', () => ({}));
  const outbox = useInfiniteList('mail list', () => ({}));
  let dialog = $state<'edit' | 'test' | 'off' | null>(null);
  const onclose = () => (dialog = null);
</script>

<LoadedSection {query}>
  {#snippet children(settings)}
    <Section title="Mail server" description="Sends invitations, password resets and notices.">
      {#snippet actions()}
        <Button
          unavailable={settings.mail ? null : 'Set up a mail server first.'}
          onclick={() => (dialog = 'test')}
        >
          Send a test
        </Button>
        {#if settings.mail}
          <Button onclick={() => (dialog = 'edit')}>Edit</Button>
          <Button onclick={() => (dialog = 'off')}>Turn off</Button>
        {/if}
      {/snippet}
      <div class="card">
        {#if settings.mail}
          <DescriptionList
            items={[
              ...Object.entries(describeMail(mailForm(settings))).map(([label, value]) => ({
                label,
                value,
              })),
              { label: 'Password', value: settings.has_mail_password ? 'Saved' : null },
            ]}
          />
        {:else}
          <EmptyState
            compact
            icon={Mail}
            title="No mail is sent"
            description="Without a mail server, you pass on invitations and reset links yourself."
          >
            <Button variant="primary" onclick={() => (dialog = 'edit')}>Set up mail</Button>
          </EmptyState>
        {/if}
      </div>
    </Section>
    <Section title="Outbox" description="Mail that cannot be sent is tried again for a while.">
      <Deliveries label="Outbox" list={outbox} emptyText="Mail appears here when it is sent." />
    </Section>
    {#if dialog === 'edit'}<MailDialog {settings} {onclose} />
    {:else if dialog === 'test'}<TestMailDialog {onclose} />
    {:else if dialog === 'off'}
      <ConfirmChange
        name="settings update"
        input={{ mail: { host: '', port: 0, from: '' } }}
        danger
        undoable={false}
        {onclose}
        title="Stop sending mail?"
        description="{settings.mail
          ?.host} and its password are forgotten. Invitations, password resets and notices no longer go out."
        submitLabel="Turn off"
      />
    {/if}
  {/snippet}
</LoadedSection>
