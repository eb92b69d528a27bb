// Each test gets a home folder of its own. The display and the keyring are those of scripts/lib/desktop-session.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, OWNER, PASSWORD, rolebook, test as base } from '../fixtures';
import { AppWindow } from './driver';

export const test = base.extend<{
  app: AppWindow;
  /** The CLI on the app's usual file. */
  cli: (args: string[], options?: Parameters<typeof rolebook>[1]) => ReturnType<typeof rolebook>;
}>({
  app: async ({ scratch }, use, info) => {
    const homes = ['DATA', 'CONFIG', 'STATE', 'CACHE'].map((kind) => [
      `XDG_${kind}_HOME`,
      join(scratch, kind.toLowerCase()),
    ]);
    const app = new AppWindow({ ...process.env, ...Object.fromEntries(homes) });
    await use(app);
    if (info.status !== info.expectedStatus)
      await app.screenshot().then(
        (picture) => writeFileSync(info.outputPath('window.png'), picture),
        () => 'The window is gone.',
      );
    await app.stop();
  },
  cli: ({ app }, use) => use((args, options) => rolebook(args, { env: app.env, ...options })),
});

export async function createDirectory(app: AppWindow) {
  await app.click('Start a new directory');
  await app.type('Organisation', 'Acme');
  await app.type('Your name', 'Olga Berg');
  await app.type('E-mail', OWNER);
  await app.type('Password', PASSWORD);
  await app.click('Create directory');
  await app.shows('Import people');
}

/** Real pointer and key events on the test's own display, for what lies outside the page. */
export const xdotool = (...args: (string | number)[]) =>
  execFileSync('xdotool', args.map(String), { encoding: 'utf8' });

/** Drags a file from another program's window onto the app's. */
export async function dropFile(app: AppWindow, file: string) {
  const source = spawn('/usr/bin/python3', [join(import.meta.dirname, 'drag_source.py'), file], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  try {
    await once(source.stdout, 'data');
    xdotool('mousemove', 1340, 840, 'sleep', 0.3, 'mousedown', 1);
    let x = 1340;
    await expect(async () => {
      for (const y of [820, 790, 400]) xdotool('mousemove', (x -= 40), y, 'sleep', 0.1);
      expect(await app.text()).toContain('Drop the file to import it');
    }).toPass({ timeout: 20_000 });
    xdotool('mouseup', 1);
    await app.shows(file.replace(/.*\//, ''));
  } finally {
    source.kill();
  }
}

export { expect };
