// Editing a versioned record while others may change it too.

const same = (left: unknown, right: unknown) => JSON.stringify(left) === JSON.stringify(right);

/** A form's own copy of a record, which a refetch leaves alone. */
export class Edit<Saved extends { version: number }, Form extends object> {
  form: Form;
  version: number;
  readonly #opened: Form;

  constructor(
    saved: Saved,
    readonly toForm: (saved: Saved) => Form,
  ) {
    this.#opened = toForm(saved);
    this.form = $state(JSON.parse(JSON.stringify(this.#opened)));
    this.version = $state(saved.version);
  }

  /** The fields that were edited, with the version that they were read at; null if there are none. */
  get changes(): (Partial<Form> & { version: number }) | null {
    const edited = Object.entries(this.form).filter(
      ([key, value]) => !same(value, this.#opened[key as keyof Form]),
    );
    if (edited.length === 0) return null;
    return { ...(Object.fromEntries(edited) as Partial<Form>), version: this.version };
  }

  /** Takes over what someone else changed in the fields that were not edited here. */
  continueFrom(current: Saved, version: number) {
    const theirs = this.toForm(current);
    for (const key of Object.keys(theirs) as (keyof Form)[]) {
      if (same(this.form[key], this.#opened[key]))
        this.form[key] = JSON.parse(JSON.stringify(theirs[key]));
      this.#opened[key] = theirs[key];
    }
    this.version = version;
  }
}
