// What lies outside the page: the keyboard, the menu, file dialogs and a second start.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { OWNER, PASSWORD, program, rolebook } from '../fixtures';
import type { AppWindow } from './driver';
import { createDirectory, expect, test, xdotool } from './fixtures';

const DESKTOP = program('rolebook-desktop');

/** No window manager runs here to give a window the keyboard. */
const focusWindow = (title: string) =>
  xdotool('search', '--sync', '--onlyvisible', '--name', `^${title}$`, 'windowfocus', '--sync');

const focused = (app: AppWindow) =>
  app.run(() => {
    const element = document.activeElement as HTMLInputElement;
    return (element.ariaLabel ?? element.labels?.[0]?.textContent ?? element.innerText).trim();
  });

async function tabTo(app: AppWindow, name: string) {
  await expect(async () => {
    if ((await focused(app)) !== name) xdotool('key', 'Tab', 'sleep', 0.1);
    expect(await focused(app)).toBe(name);
  }).toPass({ timeout: 30_000, intervals: [0] });
}

test('a directory is started and a person added by keyboard alone', async ({ app, cli }) => {
  await app.start(DESKTOP);
  await app.shows('Welcome to Rolebook');
  focusWindow('Rolebook');
  await tabTo(app, 'Start a new directory');
  xdotool('key', 'Return');
  await app.shows('You become its owner');
  xdotool('type', `Acme\tOlga Berg\t${OWNER}\t${PASSWORD}`);
  xdotool('key', 'Return');
  await app.shows('Import people');

  await tabTo(app, 'People');
  xdotool('key', 'Return');
  await app.shows('Bring in your people');
  await tabTo(app, 'Add person');
  xdotool('key', 'Return');
  await app.shows('Add a person');
  xdotool('key', 'Escape');
  await app.dialogCloses();
  expect(await focused(app)).toBe('Add person');

  xdotool('key', 'Return');
  await app.shows('Add a person');
  await tabTo(app, 'E-mail');
  xdotool('type', 'kim@example.test');
  xdotool('key', 'Return');
  await app.shows('Invited kim@example.test');
  expect(cli(['user', 'list']).total).toBe(2);
});

test('the menu and the file dialog work, and a second start goes to the first', async ({
  app,
  scratch,
}) => {
  await app.start(DESKTOP);
  await createDirectory(app);
  focusWindow('Rolebook');
  xdotool('key', 'ctrl+i');
  await app.shows('Drop a file here');

  await app.click('People');
  await app.click('Export');
  await app.click('CSV');
  const exported = join(scratch, 'exported.csv');
  focusWindow('Save as');
  xdotool('sleep', 1, 'key', 'ctrl+a', 'type', exported);
  xdotool('sleep', 0.5, 'key', 'Return');
  await expect.poll(() => existsSync(exported) && readFileSync(exported, 'utf8')).toContain(OWNER);

  const other = join(scratch, 'other.db');
  rolebook(['--db', other, 'init', '--org', 'Other', '--email', OWNER, '--password-stdin'], {
    input: PASSWORD,
  });
  expect(spawnSync(DESKTOP, [other], { env: app.env, timeout: 60_000 }).status).toBe(0);
  await app.shows(/Sign in to other/i);
});
