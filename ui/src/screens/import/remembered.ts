// The column and role choices that a named source keeps from its earlier imports.

/** By the file's heading or role name. */
export type Remembered = Record<string, string>;

const fold = (name: string) => name.normalize().trim().replace(/\s+/g, ' ').toLowerCase();

export const sameName = (a: string, b: string) => fold(a) === fold(b);

export const recall = (remembered: Remembered | undefined, name: string) =>
  Object.entries(remembered ?? {}).find(([known]) => sameName(known, name))?.[1];
