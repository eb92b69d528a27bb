<!-- @component Takes a person or a group out of a group. -->
<script lang="ts">
  import type { Ref } from '../../api/generated';
  import ConfirmChange from '../../change/ConfirmChange.svelte';

  interface Props {
    group: Ref;
    member: Ref;
    isGroup?: boolean;
    onclose: () => void;
  }

  let { group, member, isGroup = false, onclose }: Props = $props();
</script>

<ConfirmChange
  name="group remove"
  input={{ group: group.id, people: [member.id] }}
  title="Remove {member.name} from {group.name}?"
  description={isGroup
    ? `Both groups stay. Its members lose the roles that come through ${group.name}.`
    : 'They keep their account, and lose the roles that come through this group.'}
  submitLabel="Remove"
  danger
  {onclose}
/>
