<!-- @component Enrols an authenticator app: its QR code, then its first code. -->
<script lang="ts">
  import type { Enrolment } from '../../api/generated';
  import { Change } from '../../change/change.svelte';
  import ChangeDialog from '../../change/ChangeDialog.svelte';
  import CopyField from '../../parts/CopyField.svelte';
  import Field from '../../parts/Field.svelte';
  import TextInput from '../../parts/TextInput.svelte';

  interface Props {
    enrolment: Enrolment;
    /** It takes the place of an authenticator that they have. */
    moving: boolean;
    ondone: (recoveryCodes: string[] | null) => void;
    onclose: () => void;
  }

  let { enrolment, moving, ondone, onclose }: Props = $props();

  let code = $state('');
  const change = new Change('two-factor enable', () => ({ code: code.replace(/\s/g, '') }), {
    preview: false,
    undoable: false,
  });
</script>

<ChangeDialog
  {change}
  {onclose}
  ondone={({ recovery_codes }) => ondone(recovery_codes)}
  size="lg"
  title="Scan this with your authenticator app"
  description={moving
    ? 'The old phone and your recovery codes stop working, and your other sign-ins end.'
    : 'Turning it on ends your other sign-ins.'}
  submitLabel={moving ? 'Use this phone' : 'Turn on'}
>
  <div class="enrol">
    <img src={enrolment.qr_code} alt="QR code of the secret" width="184" height="184" />
    <div class="stack grow">
      <CopyField label="Or type this secret" value={enrolment.secret} />
      <Field
        label="Code"
        hint="The six digits that the app shows now."
        error={change.errorFor('code')}
      >
        <TextInput
          required
          mono
          inputmode="numeric"
          autocomplete="one-time-code"
          bind:value={code}
        />
      </Field>
    </div>
  </div>
</ChangeDialog>

<style>
  .enrol {
    display: flex;
    align-items: center;
    gap: var(--space-5);
  }

  /* Scanners need dark on light, in either theme. */
  img {
    border-radius: var(--radius);
    background: white;
  }
</style>
