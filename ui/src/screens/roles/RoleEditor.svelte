<!-- @component The form for a role that can be edited. -->
<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import type { Permission, Role } from '../../api/generated';
  import { useQuery } from '../../api/query.svelte';
  import { Change } from '../../change/change.svelte';
  import Warnings from '../../change/Warnings.svelte';
  import Banner from '../../parts/Banner.svelte';
  import Button from '../../parts/Button.svelte';
  import Checkbox from '../../parts/Checkbox.svelte';
  import Field from '../../parts/Field.svelte';
  import Section from '../../parts/Section.svelte';
  import TextInput from '../../parts/TextInput.svelte';
  import { FIELD_LABELS, inheritedRules, type RoleDraft } from './draft.svelte';
  import PermissionGrid from './PermissionGrid.svelte';
  import RolesField from './RolesField.svelte';
  import RuleCard from './RuleCard.svelte';
  import { newRule, savedRules, setAllowed } from './rules';
  import SaveBar from './SaveBar.svelte';

  interface Props {
    /** As it is saved now, which may be newer than the draft. */
    role: Role;
    draft: RoleDraft;
    roles: Role[];
    permissions: Permission[];
  }

  let { role, draft, roles, permissions }: Props = $props();

  const change = new Change('role update', () => draft.input);
  const grantable = useQuery('access options', () => ({}));
  const fields = useQuery('user fields', () => ({}));

  const form = $derived(draft.form);
  // The visitor is the one built-in role that can be edited, and only in this respect.
  const onlyPermissions = $derived(role.built_in);
  const offered = $derived(permissions.filter(({ built_in }) => !(onlyPermissions && built_in)));
  const ordinary = $derived(grantable.data?.items.filter((item) => !item.organisation_wide) ?? []);
  const requesters = $derived([
    ...roles.filter(({ slug }) => slug === 'member'),
    ...(grantable.data?.items ?? []),
  ]);
  const limited = $derived(form.rules.filter((rule) => rule.limited));
</script>

<div class="page">
  <Warnings warnings={role.cautions} />
  {#if onlyPermissions}
    <Banner>
      {role.name} is built in. What you allow here is open to anyone, signed in or not. It can hold only
      your applications’ permissions.
    </Banner>
  {:else}
    <div class="stack fields">
      <div class="row">
        <Field label={FIELD_LABELS.name} hint="Slug: {role.slug}" error={change.errorFor('name')}>
          <TextInput required bind:value={form.name} />
        </Field>
        <RolesField
          label={FIELD_LABELS.inherits}
          hint="It also holds all that these roles hold."
          error={change.errorFor('inherits')}
          options={ordinary.filter(({ slug }) => slug !== role.slug)}
          {roles}
          bind:value={form.inherits}
        />
      </div>
      <Field label={FIELD_LABELS.description} optional error={change.errorFor('description')}>
        <TextInput bind:value={form.description} />
      </Field>
    </div>
  {/if}

  <Section title="Permissions" description="A tick allows it on every record.">
    <PermissionGrid
      permissions={offered}
      rules={savedRules(form.rules)}
      inherited={inheritedRules(role.slug, form.inherits, roles)}
      onchange={(name, allowed) => setAllowed(form.rules, name, allowed)}
    />
  </Section>

  <div class="fields">
    <Section
      title="Rules for some records"
      description="Allow permissions only on records that match, or with fields hidden."
    >
      {#each limited as rule, index (rule)}
        <RuleCard
          bind:rule={() => rule, (next) => (form.rules[form.rules.indexOf(rule)] = next)}
          number={index + 1}
          permissions={offered}
          fields={fields.data}
          onremove={() => form.rules.splice(form.rules.indexOf(rule), 1)}
        />
      {/each}
      <div>
        <Button icon={Plus} onclick={() => form.rules.push(newRule(true))}>Add rule</Button>
      </div>
    </Section>
  </div>

  {#if !onlyPermissions}
    <div class="fields">
      <Section title="Giving roles">
        <RolesField
          label={FIELD_LABELS.may_assign}
          hint="Where its holders manage grants, they may give these roles without holding them."
          error={change.errorFor('may_assign')}
          options={ordinary}
          {roles}
          bind:value={form.may_assign}
        />
      </Section>
    </div>
    <div class="fields">
      <Section title="Approvals">
        <Checkbox label={FIELD_LABELS.can_request} bind:checked={form.can_request} />
        <Checkbox label={FIELD_LABELS.can_approve} bind:checked={form.can_approve} />
        <RolesField
          label={FIELD_LABELS.approver_for}
          hint={form.can_approve
            ? 'Requests from holders of these roles come to this one.'
            : 'This counts only while the role can approve.'}
          error={change.errorFor('approver_for')}
          options={requesters}
          {roles}
          bind:value={form.approver_for}
        />
        <Field
          label={FIELD_LABELS.notification_email}
          optional
          hint="Notices of requests go here instead of to each holder."
          error={change.errorFor('notification_email')}
        >
          <TextInput inputmode="email" bind:value={form.notification_email} />
        </Field>
      </Section>
    </div>
  {/if}
</div>
<SaveBar {change} {draft} {role} {roles} />

<style>
  .page {
    flex: 1 0 auto;
  }
  /* Keeps whatever has the focus clear of the save bar. */
  .page :global(:is(input, select, button)) {
    scroll-margin-bottom: 40vh;
  }
  .fields {
    max-width: 760px;
  }
</style>
