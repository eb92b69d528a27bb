// The context through which a Field labels the control inside it.
import { getContext, setContext } from 'svelte';

interface ControlAttributes {
  id?: string;
  'aria-describedby'?: string;
  'aria-invalid'?: true;
}

const KEY = Symbol('field');

export function provideField(attributes: () => ControlAttributes) {
  setContext(KEY, attributes);
}

/** The attributes that tie a control to the label, hint and error of the Field around it. */
export function useField(): () => ControlAttributes {
  return getContext<(() => ControlAttributes) | undefined>(KEY) ?? (() => ({}));
}
