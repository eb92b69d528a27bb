// Comparing text as people type it.

/** "Café" as "cafe". */
export const foldCaseAndAccents = (text: string) =>
  text.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
