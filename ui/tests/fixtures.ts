// Every test gets a real server of its own, on a copy of the demo or on a directory with only its owner.
import AxeBuilder from '@axe-core/playwright';
import { test as base, expect, type Page } from '@playwright/test';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';

export const PASSWORD = 'violet tractor sings loudly';
export const OWNER = 'olga@example.test';

export const program = (name: string) =>
  resolve(process.env.ROLEBOOK_BIN ?? '../target/debug', name);

/** Runs the CLI and gives its JSON. It throws unless the exit status is one of `statuses`. */
export function rolebook(args: string[], { input = '', statuses = [0], env = process.env } = {}) {
  const run = spawnSync(program('rolebook'), ['--json', ...args], {
    input,
    env,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  if (!statuses.includes(run.status ?? -1))
    throw new Error(`rolebook ${args.join(' ')}: ${run.error ?? run.stdout + run.stderr}`);
  return JSON.parse(run.stdout);
}

export class Server {
  url = '';
  #process?: ReturnType<typeof spawn>;

  constructor(readonly db: string) {}

  /** The CLI on this server's database. */
  cli(args: string[], options?: Parameters<typeof rolebook>[1]) {
    return rolebook(['--db', this.db, ...args], options);
  }

  /** Starts it, or starts it again on the port that it had. */
  async start(args: string[] = [], env: Record<string, string> = {}) {
    const listen = this.url ? new URL(this.url).host : '127.0.0.1:0';
    const child = spawn(
      program('rolebook'),
      ['--json', '--db', this.db, 'serve', '--listen', listen, ...args],
      {
        env: { ...process.env, ...env },
        stdio: ['ignore', 'pipe', 'ignore'],
      },
    );
    this.#process = child;
    const [line] = await once(createInterface(child.stdout), 'line');
    this.url = JSON.parse(line).url;
    if (!this.url) throw new Error(line);
  }

  async stop() {
    const child = this.#process;
    this.#process = undefined;
    if (child?.kill('SIGKILL')) await once(child, 'exit');
  }
}

interface Fixtures {
  data: 'demo' | 'empty';
  /** A folder that is deleted after the test. */
  scratch: string;
  server: Server;
  /** Opens a screen as a demo role ('Owner', 'Help Desk', …) or as an address; with null, signed out. */
  open: (path: string, who?: string | null) => Promise<void>;
}

export const test = base.extend<
  Fixtures,
  { demo: { db: string; personas: Record<string, string> } }
>({
  data: ['demo', { option: true }],
  demo: [
    // eslint-disable-next-line no-empty-pattern
    async ({}, use) => {
      const folder = mkdtempSync(join(tmpdir(), 'rolebook-demo-'));
      const db = join(folder, 'demo.db');
      const cast: { role: string; email: string }[] = rolebook(['demo', db]).items;
      await use({ db, personas: Object.fromEntries(cast.map(({ role, email }) => [role, email])) });
      rmSync(folder, { recursive: true });
    },
    { scope: 'worker' },
  ],
  // eslint-disable-next-line no-empty-pattern
  scratch: async ({}, use) => {
    const folder = mkdtempSync(join(tmpdir(), 'rolebook-test-'));
    await use(folder);
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  },
  server: async ({ data, demo, scratch }, use) => {
    const server = new Server(join(scratch, 'server.db'));
    if (data === 'demo')
      for (const suffix of ['', '.key']) copyFileSync(demo.db + suffix, server.db + suffix);
    else
      server.cli(['init', '--org', 'Acme', '--email', OWNER, '--password-stdin'], {
        input: PASSWORD,
      });
    await server.start();
    await use(server);
    await server.stop();
  },
  open: async ({ page, server, data, demo }, use) => {
    const faults: string[] = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on(
      'console',
      (message) =>
        message.text().includes('Content Security Policy') && faults.push(message.text()),
    );
    await use(async (path, who = data === 'demo' ? 'Owner' : OWNER) => {
      await page.goto('about:blank');
      await page.context().clearCookies();
      if (who) {
        const login = demo.personas[who] ?? who;
        server.cli(['recover', login, '--password-stdin'], { input: PASSWORD });
        const headers = { 'X-Rolebook-Browser': '1' };
        await expect(
          await page.request.post(`${server.url}/api/v1/auth/login`, {
            headers,
            data: { login, password: PASSWORD },
          }),
        ).toBeOK();
      }
      await page.goto(`${server.url}/#${path}`);
    });
    expect(faults).toEqual([]);
  },
});

/** axe-core finds nothing on the page as it is now, in either theme. */
export async function expectAccessible(page: Page) {
  const tags = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa', 'best-practice'];
  for (const colorScheme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    const axe = new AxeBuilder({ page }).setLegacyMode();
    // Only colours differ between the themes.
    const { violations } = await (
      colorScheme === 'dark' ? axe.withRules('color-contrast') : axe.withTags(tags)
    ).analyze();
    expect(
      violations.flatMap(({ id, nodes }) =>
        nodes.map((node) => `${colorScheme}: ${id}: ${node.html}`),
      ),
    ).toEqual([]);
  }
}

export { expect };
