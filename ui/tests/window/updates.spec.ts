// The real updater against a feed on loopback. scripts/test makes the throwaway key and a newer build of the app.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { appendFileSync, copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename, join } from 'node:path';
import { program } from '../fixtures';
import type { AppWindow } from './driver';
import { createDirectory, expect, test } from './fixtures';

const PREPARED = process.env.ROLEBOOK_TEST_UPDATES ?? 'run the tests with scripts/test';
const digest = (file: string) => createHash('sha256').update(readFileSync(file)).digest('hex');

async function checkForUpdates(app: AppWindow) {
  await app.click('Signed in as');
  await app.click('About Rolebook');
  await app.click('Check for updates');
}

test('only a newer, rightly signed version is installed, and it opens the same data', async ({
  app,
  cli,
  scratch,
}) => {
  const installed = join(scratch, 'rolebook-desktop');
  const payload = join(scratch, 'Rolebook_x86_64.AppImage');
  const feedFile = join(scratch, 'latest.json');
  copyFileSync(program('rolebook-desktop'), installed);
  writeFileSync(join(scratch, 'notes.txt'), 'Now with <b>fewer</b> faults.');
  const original = digest(installed);

  let reachable = false;
  const feed = createServer((request, response) => {
    if (reachable) response.end(readFileSync(join(scratch, basename(request.url ?? ''))));
    else request.socket.destroy();
  });
  await once(feed.listen(0, '127.0.0.1').unref(), 'listening');
  const url = `http://127.0.0.1:${(feed.address() as AddressInfo).port}`;

  function publish(version: string, { key = join(PREPARED, 'key'), claimed = version } = {}) {
    copyFileSync(join(PREPARED, 'newer'), payload);
    const options = ['--version', version, '--base-url', url, '--output', feedFile];
    execFileSync(
      '../scripts/update-feed',
      [...options, '--notes', join(scratch, 'notes.txt'), payload],
      { env: { ...process.env, TAURI_SIGNING_PRIVATE_KEY_PATH: key } },
    );
    // A program that came from no installer asks for its platform alone.
    const { platforms, ...rest } = JSON.parse(readFileSync(feedFile, 'utf8'));
    const own = `linux-${process.arch === 'arm64' ? 'aarch64' : 'x86_64'}`;
    const entries = { [own]: platforms['linux-x86_64-appimage'] };
    writeFileSync(feedFile, JSON.stringify({ ...rest, version: claimed, platforms: entries }));
  }

  async function expectRefused() {
    await checkForUpdates(app);
    await app.click('Install and restart');
    await app.shows('does not carry a valid signature');
    await app.click('Close');
    expect(digest(installed)).toBe(original);
  }

  await app.start(installed);
  await createDirectory(app);
  cli(['user', 'create', '--email', 'kept@example.test', '--name', 'Kept Person']);

  await test.step('without a feed', async () => {
    await checkForUpdates(app);
    await app.shows('Updates are not configured');
    await app.click('Close');
  });

  await test.step('an unreachable feed', async () => {
    await app.go('/settings/app');
    await app.type('Update feed', `${url}/latest.json`);
    await app.click('Save feed');
    await app.shows('Saved the update settings');
    await app.click('Check now');
    await app.shows('The update feed cannot be reached');
    await app.click('Close');
    reachable = true;
  });

  await test.step('an older version', async () => {
    publish('0.0.1');
    await checkForUpdates(app);
    await app.shows('Rolebook is up to date');
    await app.click('Close');
  });

  await test.step('an older version passed off as newer', async () => {
    publish('0.0.1', { claimed: '99.0.0' });
    await expectRefused();
  });

  await test.step('another key', async () => {
    const key = join(scratch, 'other-key');
    const generate = ['signer', 'generate', '--ci', '--password', '', '--write-keys', key];
    execFileSync('node_modules/.bin/tauri', generate, { stdio: 'ignore' });
    publish('99.0.0', { key });
    await expectRefused();
  });

  await test.step('a changed payload', async () => {
    publish('99.0.0');
    appendFileSync(payload, 'changed');
    await expectRefused();
  });

  await test.step('a newer version', async () => {
    publish('99.0.0');
    await checkForUpdates(app);
    await app.shows(/Rolebook 99\.0\.0 is available[^]*Now with <b>fewer<\/b> faults/);
    await app.click('Install and restart');
    const logs = join(scratch, 'state/rolebook/logs');
    const logged = () => readdirSync(logs).map((name) => readFileSync(join(logs, name), 'utf8'));
    await expect.poll(() => logged().join(), { timeout: 90_000 }).toMatch(/started.*99\.0\.0/);
    expect(digest(installed)).toBe(digest(join(PREPARED, 'newer')));

    // The restarted app is no longer under the driver.
    await app.stop();
    await app.start(installed);
    await app.click('People');
    await app.shows('Kept Person');
    await checkForUpdates(app);
    await app.shows('Rolebook is up to date');
  });
});
