// The server's API, for the UI in a browser. The sign-in is a cookie that scripts cannot read.
import { routes, type Problem, type ShellEvent } from './generated';
import { ApiError, problemOf, type CallOptions, type OperationName } from './types';

const BASE = 'api/v1';
const RETRY_MS = 1000;
const UNREACHABLE: Problem = {
  code: 'unreachable',
  message: 'The server cannot be reached. Check your connection.',
};

let organisation: string | null = null;

/** Sets the organisation that later requests are about. */
export function setOrganisation(id: string | null) {
  organisation = id;
}

async function send(path: string, init: RequestInit, headers: Record<string, string> = {}) {
  const tenant: Record<string, string> = organisation ? { 'X-Tenant-ID': organisation } : {};
  const response = await fetch(`${BASE}${path}`, {
    ...init,
    headers: { 'X-Rolebook-Browser': '1', ...tenant, ...headers },
  }).catch(() => {
    throw new ApiError(
      init.signal?.aborted
        ? {
            code: 'cancelled',
            message: 'Stopped waiting. If the server had already begun to save, History shows it.',
          }
        : UNREACHABLE,
    );
  });
  if (response.ok) return response;
  // An answer that is no JSON problem comes from a proxy in front of the server.
  const problem: Problem | null = await response.json().catch(() => null);
  throw new ApiError(problem?.code ? problem : UNREACHABLE);
}

export async function callServer(name: OperationName, input: object, options: CallOptions) {
  const [method, pattern] = routes[name];
  const fields = new Map(Object.entries(input).filter(([, value]) => value !== undefined));
  const path = pattern.replaceAll(/\{(\w+)\}/g, (_, field: string) => {
    const value = fields.get(field);
    fields.delete(field);
    return encodeURIComponent(String(value));
  });
  const hasBody = method !== 'GET' && method !== 'DELETE';
  const query = new URLSearchParams(options.dryRun ? { dry_run: 'true' } : {});
  for (const [field, value] of hasBody ? [] : fields) {
    if (value !== null) query.set(field, typeof value === 'string' ? value : JSON.stringify(value));
  }
  const response = await send(
    query.size ? `${path}?${query}` : path,
    {
      method,
      signal: options.signal,
      body: hasBody ? JSON.stringify(Object.fromEntries(fields)) : undefined,
    },
    {
      'Content-Type': 'application/json',
      ...(options.idempotencyKey ? { 'Idempotency-Key': options.idempotencyKey } : {}),
    },
  );
  return response.json().catch(() => Promise.reject(new ApiError(UNREACHABLE))) as Promise<unknown>;
}

/** EventSource cannot send the organisation's header, so the stream is read by hand. */
async function readEvents(handle: (event: ShellEvent) => void, signal: AbortSignal) {
  const reader = (await send('/events', { signal })).body
    ?.pipeThrough(new TextDecoderStream())
    .getReader();
  handle({ type: 'online' });
  let pending = '';
  for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
    const blocks = (pending + chunk.value).split('\n\n');
    pending = blocks.pop() ?? '';
    for (const block of blocks) {
      const data = /^data: ?(.*)$/m.exec(block)?.[1];
      if (!data) continue;
      if (/^event: ?end$/m.test(block)) throw new ApiError(JSON.parse(data));
      handle({ type: 'changed', event: JSON.parse(data) });
    }
  }
}

/** Follows the server's changes through lost connections, with the events that the desktop app gives. */
export async function followServer(handle: (event: ShellEvent) => void, signal: AbortSignal) {
  while (!signal.aborted) {
    const problem = await readEvents(handle, signal).then(
      () => UNREACHABLE,
      (thrown) => (thrown instanceof ApiError ? problemOf(thrown) : UNREACHABLE),
    );
    if (signal.aborted) return;
    const lost = problem.code === 'unreachable' || problem.code === 'unavailable';
    handle(lost ? { type: 'offline', problem } : { type: 'state_changed' });
    await new Promise((resume) => setTimeout(resume, RETRY_MS));
  }
}
