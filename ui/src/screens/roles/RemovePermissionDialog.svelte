<!-- @component Removes a permission from the catalogue and from every role. -->
<script lang="ts">
  import type { Role } from '../../api/generated';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import { formatList } from '../../parts/format';

  let { name, roles, onclose }: { name: string; roles: Role[]; onclose: () => void } = $props();

  const change = new Change('permission delete', () => ({ name }));
  const naming = $derived(
    roles
      .filter(({ built_in, rules }) => !built_in && rules.some(({ allow }) => allow.includes(name)))
      .map((role) => role.name),
  );
</script>

<ChangeDialog {change} {onclose} danger title="Remove {name}?" submitLabel="Remove permission">
  <p>
    It leaves the catalogue and every role{naming.length
      ? `, including ${formatList(naming)}`
      : ''}. An application that asks about it is then told no.
  </p>
</ChangeDialog>
