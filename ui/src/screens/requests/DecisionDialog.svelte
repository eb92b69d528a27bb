<!-- @component Approves, rejects or withdraws a request. -->
<script lang="ts">
  import type { Request } from '../../api/generated';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import Field from '../../parts/Field.svelte';
  import TextArea from '../../parts/TextArea.svelte';
  import { amountOf, titleOf } from './request';

  interface Props {
    request: Request;
    decision: 'approve' | 'reject' | 'withdraw';
    onclose: () => void;
  }

  let { request, decision, onclose }: Props = $props();

  const VERBS = { approve: 'Approve', reject: 'Reject', withdraw: 'Withdraw' };
  let comment = $state('');
  // svelte-ignore state_referenced_locally
  const change = new Change(`request ${decision}` as const, () => ({ id: request.id, comment }), {
    preview: decision === 'approve' && request.kind === 'access',
    undoable: false,
  });
  const asked = $derived([titleOf(request), amountOf(request)].filter(Boolean).join(', '));
</script>

<ChangeDialog
  {change}
  {onclose}
  danger={decision !== 'approve'}
  title="{VERBS[decision]} this request?"
  description="{request.requester.name} asks for: {asked}."
  submitLabel={VERBS[decision]}
>
  <Field label="Comment" optional error={change.errorFor('comment')}>
    <TextArea rows={2} bind:value={comment} />
  </Field>
</ChangeDialog>
