// One attempt to sign in, with a password or through a provider, and the steps that may follow.
import { call } from '../../api/backend';
import { isDesktop } from '../../api/desktop';
import { reloadSession, runShell } from '../../app/connection.svelte';
import { navigate, route } from '../../app/router.svelte';
import { session } from '../../app/session.svelte';
import { Submission } from '../../app/submission.svelte';

const STORAGE_KEY = 'rolebook.sso';

/** What a browser keeps while it is away at the provider. */
interface PendingSso {
  binding: string;
  remember: boolean;
  returnTo: string;
}

type Send = (totp: string | null) => Promise<unknown>;

async function confirmCookie() {
  await reloadSession();
  if (!session.me) throw new Error('The sign-in was not kept. Allow cookies here and try again.');
}

class Attempt {
  login = $state('');
  password = $state('');
  remember = $state(false);
  step = $state<'credentials' | 'browser' | 'two-factor' | 'pending'>('credentials');
  readonly submission = new Submission('login', 'password', 'totp');
  /** The first factor, to send again with the second. */
  #send: Send | null = null;

  withPassword() {
    const given = { login: this.login, password: this.password, remember: this.remember };
    return this.#try((totp) =>
      isDesktop
        ? runShell({ command: 'sign_in', ...given, totp })
        : call('auth login', { ...given, totp }).then(confirmCookie),
    );
  }

  async withProvider(provider: string) {
    if (this.submission.busy) return;
    const { remember } = this;
    if (isDesktop) {
      this.step = 'browser';
      return this.#try((totp) =>
        runShell({ command: 'sign_in_with_provider', provider, remember, totp }),
      );
    }
    await this.submission.run(async () => {
      const { url, binding } = await call('sso start', { provider });
      const pendingSso: PendingSso = { binding, remember, returnTo: location.hash };
      sessionStorage.setItem(STORAGE_KEY, JSON.stringify(pendingSso));
      location.assign(url);
    });
  }

  /** In a browser, with the provider's answer in the address. */
  async returnFromProvider() {
    const { code, state, error, error_description } = route.query;
    let pendingSso = null as PendingSso | null;
    await this.#try(async (totp) => {
      pendingSso ??= JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? 'null');
      sessionStorage.removeItem(STORAGE_KEY);
      // Anyone can write such an address, so its words are shown only if a sign-in began here.
      if (!pendingSso) throw new Error('That sign-in was not started in this tab. Try again.');
      if (!code || !state) {
        const why = error_description ?? error ?? 'it gave no reason';
        throw new Error(`The provider did not sign you in: ${why}.`);
      }
      const { binding, remember } = pendingSso;
      await call('sso finish', { code, state, binding, remember, totp });
      await confirmCookie();
    });
    navigate(pendingSso?.returnTo || '/overview', {}, { replace: true });
  }

  async withSecondFactor(totp: string) {
    if (this.#send) await this.#try(this.#send, totp);
  }

  async stopWaiting() {
    this.startOver();
    await runShell({ command: 'cancel_sign_in' });
  }

  startOver() {
    this.step = 'credentials';
    this.password = '';
    this.#send = null;
    this.submission.problem = null;
  }

  async #try(send: Send, totp: string | null = null) {
    if (this.submission.busy) return;
    this.#send = send;
    const signedIn = await this.submission.run(() => send(totp));
    // The failure of an attempt that was given up meanwhile is no news.
    if (signedIn || this.#send !== send) return this.startOver();
    const problem = this.submission.problem;
    if (problem?.code === 'not_active' && problem.account_status === 'pending') {
      this.step = 'pending';
    } else if (problem?.code === 'totp_required') {
      this.step = 'two-factor';
      this.submission.problem = null;
    } else if (totp === null || problem?.field === 'password') {
      this.step = 'credentials';
    }
  }
}

export const attempt = new Attempt();
