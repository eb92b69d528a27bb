import { defineConfig } from '@playwright/test';
import { execFileSync } from 'node:child_process';

// A new directory takes the zone of the program that makes it.
process.env.TZ = 'UTC';

const chromium =
  process.env.CHROMIUM ??
  execFileSync(
    'sh',
    ['-c', 'command -v chromium || command -v chromium-browser || command -v google-chrome'],
    { encoding: 'utf8' },
  ).trim();

export default defineConfig({
  testDir: 'tests',
  timeout: 120_000,
  expect: { timeout: 20_000 },
  forbidOnly: !!process.env.CI,
  workers: 2,
  reporter: 'list',
  use: {
    viewport: { width: 1240, height: 780 },
    locale: 'en-GB',
    timezoneId: 'Europe/Berlin',
    launchOptions: {
      executablePath: chromium,
      args: [
        '--disable-background-networking',
        '--disable-component-update',
        '--disable-sync',
        '--disable-quic',
        '--no-first-run',
      ],
    },
  },
  projects: [
    { name: 'browser', testIgnore: 'window/**' },
    // The real desktop app, which needs a display and a session bus; scripts/test provides them.
    { name: 'window', testMatch: 'window/**/*.spec.ts', timeout: 300_000, workers: 1 },
  ],
});
