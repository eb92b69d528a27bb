<!-- @component Edits a group's name, description and rule. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { Group } from '../../api/generated';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import StaleNotice from '../../change/StaleNotice.svelte';
  import Banner from '../../parts/Banner.svelte';
  import { Edit } from '../../change/edit.svelte';
  import { describeConditions, draftCondition, finishedConditions } from '../roles/rules';
  import GroupFields from './GroupFields.svelte';

  let { group, onclose }: { group: Group; onclose: () => void } = $props();

  const edit = new Edit(
    untrack(() => group),
    ({ name, description, where }) => ({
      name,
      description: description ?? '',
      where: where.map(draftCondition),
    }),
  );
  const where = $derived(finishedConditions(edit.form.where));
  const change = new Change('group update', () => {
    const { changes } = edit;
    return changes && where && { ...changes, where: changes.where && where, group: group.id };
  });
  const theirs = $derived(change.problem?.current as Group | undefined);

  const hadRule = $derived(group.where.length > 0);
  const hasRule = $derived(edit.form.where.length > 0);
</script>

<ChangeDialog {change} {onclose} size="lg" title="Edit {group.name}">
  <GroupFields bind:form={edit.form} errorFor={(field) => change.errorFor(field)} />
  {#if hadRule !== hasRule && (group.member_count || group.subgroups.length)}
    <Banner tone="warning">
      {hasRule
        ? 'The rule replaces the people and groups that are in it now.'
        : 'Without its rule the group is empty, until you add members.'}
    </Banner>
  {/if}
  {#if theirs}
    <StaleNotice
      problem={change.problem}
      fields={[
        { label: 'Name', theirs: theirs.name, yours: edit.form.name },
        { label: 'Description', theirs: theirs.description, yours: edit.form.description },
        {
          label: 'Rule',
          theirs: describeConditions(theirs.where),
          yours: describeConditions(where ?? []),
        },
      ]}
      oncontinue={(version) => edit.continueFrom(theirs, version)}
    />
  {/if}
</ChangeDialog>
