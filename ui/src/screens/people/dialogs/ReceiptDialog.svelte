<!-- @component The printable receipt of an offboarding. -->
<script lang="ts">
  import Printer from '@lucide/svelte/icons/printer';
  import { printPage } from '../../../api/backend';
  import type { Outcome, Receipt } from '../../../api/generated';
  import { session } from '../../../app/session.svelte';
  import { showError } from '../../../change/perform.svelte';
  import Button from '../../../parts/Button.svelte';
  import DescriptionList from '../../../parts/DescriptionList.svelte';
  import Dialog from '../../../parts/Dialog.svelte';
  import { formatMoment } from '../../../parts/zone';
  import InventoryList from './InventoryList.svelte';

  let {
    receipt,
    email,
    onclose,
  }: { receipt: Outcome & Receipt; email: string | null; onclose: () => void } = $props();

  const title = $derived(`Offboarding receipt for ${receipt.person.name}`);
  const facts = $derived(
    [
      { label: 'E-mail', value: email },
      { label: 'Organisation', value: session.me?.organisation?.name },
      {
        label: receipt.scheduled ? 'Takes effect' : 'Took effect',
        value: formatMoment(receipt.effective_at),
      },
      { label: 'Successor', value: receipt.successor?.name },
      { label: 'Recorded by', value: session.me?.label },
      { label: 'History entry', value: receipt.revision?.toString() },
    ].filter(({ value }) => value),
  );

  // A dialog scrolls and would be cut off on paper, so a copy outside the app is printed.
  function besideApp(sheet: HTMLElement) {
    document.body.append(sheet);
    return () => sheet.remove();
  }
</script>

{#snippet content()}
  <DescriptionList items={facts} />
  <InventoryList inventory={receipt} successor={receipt.successor?.name} />
{/snippet}

<Dialog {title} {onclose} size="lg">
  {@render content()}
  <div hidden>
    <div class="receipt-sheet stack" {@attach besideApp}>
      <h1>{title}</h1>
      {@render content()}
    </div>
  </div>
  {#snippet footer()}
    <Button icon={Printer} onclick={() => printPage().catch(showError)}>Print</Button>
    <Button variant="primary" onclick={() => onclose()}>Done</Button>
  {/snippet}
</Dialog>

<style>
  @media screen {
    .receipt-sheet {
      display: none;
    }
  }

  @media print {
    :global(body:has(> .receipt-sheet) > :not(.receipt-sheet)) {
      display: none;
    }

    :global(:root:has(.receipt-sheet)),
    :global(body:has(> .receipt-sheet)) {
      --text-muted: dimgray;
      --hairline: 1px solid lightgray;
      height: auto;
      background: white;
      color: black;
      color-scheme: light;
    }
  }
</style>
