// The real desktop app, driven through WebKitWebDriver. Things are found as a user finds them: by what they say.
import { expect } from '@playwright/test';
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';

const ELEMENT = 'element-6066-11e4-a52e-4f735466cecf';
const CONTROLS =
  'button, a, [role=tab], [role=option], [role^=menuitem], [type=checkbox], [type=radio]';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Runs in the page. An exact name wins over one that only begins so. */
function findByName(selector: string, name: string) {
  const scope = [...document.querySelectorAll('dialog[open]')].at(-1) ?? document;
  const nameOf = (element: HTMLInputElement) =>
    (element.ariaLabel ?? element.labels?.[0]?.textContent ?? element.textContent ?? '')
      .replace(/\s+/g, ' ')
      .trim();
  const usable = [...scope.querySelectorAll<HTMLInputElement>(selector)].filter(
    (element) =>
      element.getClientRects().length && !element.disabled && element.ariaDisabled !== 'true',
  );
  return (
    usable.find((element) => nameOf(element) === name) ??
    usable.find((element) => nameOf(element).startsWith(name))
  );
}

export class AppWindow {
  #driver?: ChildProcess;
  #session = '';

  constructor(readonly env: NodeJS.ProcessEnv) {}

  async #send(path: string, body?: object, method = body ? 'POST' : 'GET') {
    // WebKit may never answer a screenshot of a page on which nothing moves.
    const signal = AbortSignal.timeout(path === '/screenshot' ? 10_000 : 120_000);
    const reply = await fetch(this.#session + path, { method, signal, body: JSON.stringify(body) });
    const { value } = await reply.json();
    if (!reply.ok) throw new Error(`${path}: ${value.error} ${value.message}`);
    return value;
  }

  async start(binary: string, args: string[] = []) {
    const port = await freePort();
    this.#driver = spawn('WebKitWebDriver', [`--port=${port}`], {
      env: { ...this.env, TAURI_WEBVIEW_AUTOMATION: 'true' },
      stdio: 'ignore',
      // A process group of its own, so that an app that restarts itself is ended too.
      detached: true,
    });
    this.#session = `http://127.0.0.1:${port}`;
    await expect(() => this.#send('/status')).toPass({ timeout: 20_000 });
    const { sessionId } = await this.#send('/session', {
      capabilities: { alwaysMatch: { 'webkitgtk:browserOptions': { binary, args } } },
    });
    this.#session += `/session/${sessionId}`;
  }

  async stop() {
    const driver = this.#driver;
    this.#driver = undefined;
    if (!driver?.pid) return;
    const ended = once(driver, 'exit');
    process.kill(-driver.pid, 'SIGKILL');
    await ended;
  }

  run<A extends unknown[], R>(script: (...args: A) => R, ...args: A): Promise<R> {
    return this.#send('/execute/sync', { script: `return (${script})(...arguments)`, args });
  }

  /** Waits for the control, and tries again if the page replaces it meanwhile. */
  async #use(selector: string, name: string, action: (element: string) => Promise<unknown>) {
    await expect(async () => {
      const found = (await this.run(findByName, selector, name)) as
        Record<string, string> | undefined;
      if (!found) throw new Error(`Nothing is named “${name}” in:\n${await this.text()}`);
      await action(`/element/${found[ELEMENT]}`);
    }).toPass({ timeout: 30_000, intervals: [100, 250] });
  }

  click(name: string) {
    return this.#use(CONTROLS, name, (element) => this.#send(`${element}/click`, {}));
  }

  type(name: string, text: string) {
    return this.#use('input, textarea', name, async (element) => {
      await this.#send(`${element}/clear`, {});
      await this.#send(`${element}/value`, { text });
    });
  }

  async pick(name: string, choice: string) {
    await this.type(name, choice);
    await this.#use('[role=option]', choice, (element) => this.#send(`${element}/click`, {}));
  }

  go(path: string) {
    return this.run((path) => void (location.hash = path), path);
  }

  text() {
    return this.run(() => document.body.innerText);
  }

  shows(text: string | RegExp) {
    return expect.poll(() => this.text(), { timeout: 45_000, intervals: [100] }).toMatch(text);
  }

  dialogCloses() {
    return expect.poll(() => this.run(() => !document.querySelector('dialog[open]'))).toBe(true);
  }

  async screenshot() {
    return Buffer.from(await this.#send('/screenshot'), 'base64');
  }
}
