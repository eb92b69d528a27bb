// Hands a dropped file from the window to the Import screen.
import type { File } from '../../api/generated';

/** A file that was dropped on the window, for the import screen to take up. */
export const dropped = $state<{ file: File | null }>({ file: null });
