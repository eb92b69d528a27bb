// The desktop app's commands. A browser has none of these.
import { invoke, isTauri } from '@tauri-apps/api/core';
import { listen } from '@tauri-apps/api/event';
import type {
  File,
  ProgressReport,
  ShellCommand,
  ShellEvent,
  ShellState,
  UpdateStatus,
} from './generated';
import { ApiError, problemOf, type CallOptions } from './types';

export const isDesktop = isTauri();

async function command<T>(name: string, args?: Record<string, unknown>): Promise<T> {
  try {
    return await invoke<T>(name, args);
  } catch (thrown) {
    throw new ApiError(problemOf(thrown));
  }
}

export const desktop = {
  call(operation: string, input: unknown, { dryRun, idempotencyKey, job, signal }: CallOptions) {
    if (job) signal?.addEventListener('abort', () => void command('cancel', { job }));
    return command<unknown>('call', { operation, input, dryRun, idempotencyKey, job });
  },
  shell: (request: ShellCommand) => command<ShellState>('shell', { request }),
  listen: (handle: (event: ShellEvent) => void) =>
    listen<ShellEvent>('shell', ({ payload }) => handle(payload)),
  progress: (job: string) => command<ProgressReport | null>('progress', { job }),
  cancel: (job: string) => command<null>('cancel', { job }),
  saveFile: (file: File) => command<string | null>('save_file', { file }),
  openLogs: () => command<null>('open_logs'),
  print: () => command<null>('print'),
  checkForUpdate: () => command<UpdateStatus>('check_for_update'),
  installUpdate: (job: string) => command<null>('install_update', { job }),
};
