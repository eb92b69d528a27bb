import type { Page } from '@playwright/test';
import { gzipSync } from 'node:zlib';
import { expect, expectAccessible, OWNER, PASSWORD, test } from './fixtures';

const button = (page: Page, name: string | RegExp) =>
  page.getByRole('button', { name, exact: true });
const heading = (page: Page, name: string) => page.getByRole('heading', { name, exact: true });
const passwordField = (page: Page) => page.getByLabel('Password', { exact: true });
const navigation = (page: Page) => page.getByRole('navigation', { name: 'Main' }).getByRole('link');

async function signIn(page: Page, login: string, password = PASSWORD) {
  await page.getByLabel('E-mail or username').fill(login);
  await passwordField(page).fill(password);
  await button(page, 'Sign in').click();
}

test.describe('in a new directory', () => {
  test.use({ data: 'empty' });

  test('signing in, being signed out by a new password, and signing out', async ({
    page,
    open,
    server,
  }) => {
    await open('/groups', null);
    await page.getByRole('link', { name: 'Forgot your password?' }).click();
    await expect(page.getByText('Ask an admin for a reset link')).toBeVisible();
    await page.goBack();
    await signIn(page, OWNER, 'not the password');
    await expect(page.getByRole('alert')).toContainText('is not right');
    await expect(page.getByLabel('E-mail or username')).toHaveValue(OWNER);
    await expectAccessible(page);

    await signIn(page, OWNER);
    await expect(navigation(page).filter({ hasText: 'Groups' })).toHaveAttribute(
      'aria-current',
      'page',
    );

    const newPassword = 'amber walrus paints quietly';
    server.cli(['recover', OWNER, '--password-stdin'], { input: newPassword });
    await expect(page.getByText('Your sign-in has expired or was ended.')).toBeVisible();
    await signIn(page, OWNER, newPassword);
    await button(page, /^Signed in as/).click();
    await page.getByRole('menuitem', { name: 'Sign out' }).click();
    await expect(heading(page, 'Sign in to Rolebook')).toBeVisible();
    await expect(page.getByText('Your sign-in has expired')).toBeHidden();
    await page.reload();
    await expect(heading(page, 'Sign in to Rolebook')).toBeVisible();
  });

  test('an invitation leads to a first sign-in, once', async ({ page, open, server }) => {
    const invite = (email: string): string =>
      server.cli(['user', 'create', '--email', email, '--invite']).token;
    const status = (email: string) => server.cli(['user', 'show', email]).status;
    const [ines, ivan] = [invite('ines@example.test'), invite('ivan@example.test')];

    await open(`/code/${ines}`, null);
    await expect(heading(page, 'Join Acme')).toBeVisible();
    expect(status('ines@example.test')).toBe('pending');
    await page.getByLabel('Your name').fill('Inès Moreau');
    await passwordField(page).fill('password1234');
    await expect(page.getByText('too easy to guess')).toBeVisible();
    await expectAccessible(page);
    await passwordField(page).fill(PASSWORD);
    await button(page, 'Create account').click();
    await expect(button(page, /^Signed in as Inès Moreau/)).toBeVisible();
    expect(status('ines@example.test')).toBe('active');

    await page.goto(page.url().replace(/#.*/, `#/code/${ines}`));
    await page.getByRole('link', { name: 'Enter another code' }).click();
    await page.getByLabel('Code').fill(ivan);
    await button(page, 'Continue').click();
    await expect(page.getByText('You stay signed in as Inès Moreau.')).toBeVisible();
    await passwordField(page).fill(PASSWORD);
    await button(page, 'Create account').click();
    await expect(button(page, /^Signed in as Inès Moreau/)).toBeVisible();
    expect(status('ivan@example.test')).toBe('active');
  });

  test('joining a second organisation, switching, and its suspension', async ({
    page,
    open,
    server,
  }) => {
    const mia = 'mia@example.test';
    server.cli(['user', 'create', '--email', mia]);
    server.cli(['org', 'create', 'globex', '--name', 'Globex', '--owner', OWNER]);
    const { invitations } = server.cli(['--org', 'globex', 'invite', 'create', mia]);
    server.cli(['recover', mia, '--password-stdin'], { input: PASSWORD });

    await open(`/code/${invitations[0].token}`, null);
    await signIn(page, mia);
    await button(page, 'Accept invitation').click();
    // Someone else had set her password, so joining ends it.
    await button(page, 'Choose a new password').click();
    await passwordField(page).fill('amber kettle walks north');
    await button(page, 'Set password').click();
    await expect(button(page, /^Switch from Globex/)).toBeVisible();
    expect(server.cli(['--org', 'globex', 'user', 'show', mia]).status).toBe('active');
    await page.reload();
    await expect(button(page, /^Switch from Globex/)).toBeVisible();

    server.cli(['org', 'suspend', 'globex']);
    await expect(page.getByText('Globex is suspended', { exact: true })).toBeVisible();
    await button(page, /^Switch from Globex/).click();
    await page.getByRole('menuitem', { name: 'Acme' }).click();
    await expect(button(page, /^Switch from Acme/)).toBeVisible();
    await expect(navigation(page)).toHaveCount(3);
  });

  test('changes arrive live, also after the server was away', async ({ page, open, server }) => {
    await open('/groups');
    await expect(heading(page, 'Groups')).toBeVisible();
    server.cli(['group', 'create', 'Night shift']);
    await expect(page.getByText('Night shift')).toBeVisible();

    await page.keyboard.press('Control+k');
    const typed = page.getByRole('dialog').getByRole('combobox');
    await typed.fill('half a thought');
    await server.stop();
    await expect(page.getByText('Connection lost')).toBeVisible();
    server.cli(['group', 'create', 'Day shift']);
    await server.start();
    await expect(page.getByText('Connection lost')).toBeHidden();
    await expect(page.getByText('Day shift')).toBeVisible();
    await expect(typed).toHaveValue('half a thought');
  });
});

test('each role is offered only its own screens', async ({ page, open }) => {
  const offered = {
    Owner:
      'Overview People Groups Projects Roles Access Bots Requests Reviews History Organisations Settings',
    Auditor: 'Overview People Groups Projects Roles Access Requests History',
    Member: 'Overview Projects Requests',
  };
  for (const [role, screens] of Object.entries(offered)) {
    await open('/nowhere', role);
    await expect(heading(page, 'Page not found')).toBeVisible();
    await expect(navigation(page)).toHaveText(screens.split(' ').map((name) => new RegExp(name)));
  }
  await page.goto(page.url().replace('nowhere', 'people'));
  await expect(heading(page, 'No permission')).toBeVisible();
  await expectAccessible(page);
});

test('the palette finds people, screens and actions', async ({ page, open, server }) => {
  await open('/nowhere');
  await button(page, /^Search/).click();
  const palette = page.getByRole('dialog', { name: 'Command palette' });
  await expect(palette.getByRole('option', { name: 'Import people' })).toBeVisible();
  await expectAccessible(page);
  await page.keyboard.type('history');
  await page.keyboard.press('Enter');
  await expect(page).toHaveURL(/#\/history$/);

  await page.keyboard.press('Control+k');
  await palette.getByRole('combobox').fill('noor lindq');
  await page.keyboard.press('Enter');
  const noor = server.cli(['user', 'show', 'noor.lindqvist@fernhill.example']);
  await expect(page).toHaveURL(new RegExp(`#/people/${noor.id}`));
});

for (const [screen, shown] of [
  ['overview', 'Recent changes'],
  ['people', 'Choose columns'],
] as const)
  test(`a first load of ${screen} stays under 200 KB gzipped`, async ({ page, open }) => {
    const files: Promise<Buffer>[] = [];
    page.on('response', (response) => {
      if (!response.url().includes('/api/')) files.push(response.body());
    });
    await open(`/${screen}`);
    await expect(page.getByText(shown).or(page.getByLabel(shown)).first()).toBeVisible();
    const bytes = (await Promise.all(files)).reduce((sum, file) => sum + gzipSync(file).length, 0);
    console.log(`${screen}: ${files.length} files, ${bytes} bytes gzipped`);
    expect(bytes).toBeGreaterThan(50_000);
    expect(bytes).toBeLessThan(200_000);
  });
