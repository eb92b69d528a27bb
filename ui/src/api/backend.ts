// One interface over the desktop app and a server in a browser.
import { desktop, isDesktop } from './desktop';
import type { File as ApiFile } from './generated';
import { callServer } from './http';
import type { CallOptions, Input, OperationName, Output } from './types';

/** The largest file that the engine reads. */
const MAX_BYTES = 200_000_000;

export function call<N extends OperationName>(
  name: N,
  input: Input<N>,
  options: CallOptions = {},
): Promise<Output<N>> {
  const reply = isDesktop ? desktop.call(name, input, options) : callServer(name, input, options);
  return reply as Promise<Output<N>>;
}

/** Offers a file to the user. False if they chose not to save it. */
export async function saveFile({ file_name, content }: ApiFile): Promise<boolean> {
  if (isDesktop) return (await desktop.saveFile({ file_name, content })) !== null;
  const link = document.createElement('a');
  link.href = URL.createObjectURL(
    new Blob([Uint8Array.from(atob(content), (byte) => byte.charCodeAt(0))]),
  );
  link.download = file_name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  return true;
}

/** A chosen file, or pasted text, in the form that operations take. */
export function encodeFile(blob: Blob, name: string): Promise<ApiFile> {
  return new Promise((resolve, reject) => {
    if (blob.size > MAX_BYTES) {
      return reject(
        new Error(`${name} is larger than 200 MB, which is the most that Rolebook reads.`),
      );
    }
    const reader = new FileReader();
    reader.onerror = () => reject(new Error(`${name} cannot be read.`));
    reader.onload = () =>
      resolve({ file_name: name, content: String(reader.result).replace(/^[^,]*,?/, '') });
    reader.readAsDataURL(blob.slice(0, blob.size, 'application/octet-stream'));
  });
}

export async function printPage() {
  if (isDesktop) await desktop.print();
  else window.print();
}
