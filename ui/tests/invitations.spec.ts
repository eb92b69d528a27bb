import type { Page } from '@playwright/test';
import { expect, expectAccessible, OWNER, PASSWORD, type Server, test } from './fixtures';

const MIA = 'mia@example.test';
const NEW_PASSWORD = 'amber kettle walks north';

const button = (page: Page, name: string | RegExp) =>
  page.getByRole('button', { name, exact: true });

/** Makes Globex, which invites someone who has an account, and gives the code. */
function inviteToGlobex(server: Server, address: string): string {
  server.cli(['org', 'create', 'globex', '--name', 'Globex', '--owner', 'gil@example.test']);
  return server.cli(['--org', 'globex', 'invite', 'create', address]).invitations[0].token;
}

test.use({ data: 'empty' });

test('the list shows roles, existing accounts and why one is void', async ({
  page,
  open,
  server,
}) => {
  server.cli(['project', 'create', 'berlin', '--name', 'Berlin']);
  server.cli(['org', 'create', 'globex', '--owner', 'gil@example.test']);
  const acme = (...args: string[]) => server.cli(['--org', 'acme', ...args]);
  const access = JSON.stringify([{ role: 'project_editor', project: 'berlin' }]);
  acme('invite', 'create', 'gil@example.test', 'jo@example.test', MIA, '--access', access);
  acme('user', 'suspend', MIA);

  await open('/invitations');
  const row = (name: string) => page.getByRole('row', { name });
  await expect(row('gil@')).toContainText(/Has an account already.*Project Editor on Berlin/s);
  await expect(row(MIA)).toContainText(/The person is not active.*Void/s);
  await expectAccessible(page);

  await button(page, 'Actions for jo@example.test').click();
  await page.getByRole('menuitem', { name: 'Revoke' }).click();
  await expect(page.getByRole('dialog')).toContainText('end with it: Project Editor on Berlin.');
  await expectAccessible(page);
  await button(page, 'Revoke').click();
  await expect(row('jo@')).toContainText('Revoked');
  expect(acme('user', 'show', 'jo@example.test').access).toEqual([]);

  await page.getByRole('radio', { name: 'Void' }).check({ force: true });
  await expect(row('@example.test')).toHaveText([/mia@/]);
});

test('a proven address joins without the code', async ({ page, open, server }) => {
  inviteToGlobex(server, OWNER);
  // The password from `init` counts as proven, and the one that `open` would set does not.
  await open('/overview', null);
  await page.getByLabel('E-mail or username').fill(OWNER);
  await page.getByLabel('Password', { exact: true }).fill(PASSWORD);
  await button(page, 'Sign in').click();
  await button(page, 'See the invitation').click();
  await button(page, 'Accept invitation').click();
  await expect(button(page, /^Switch from Globex/)).toBeVisible();
  await expect(page.getByRole('dialog')).toHaveCount(0);
});

test('an unproven address joins with the code, and replaces a password that another set', async ({
  page,
  open,
  server,
}) => {
  server.cli(['user', 'create', '--email', MIA]);
  await open('/overview', MIA);
  server.cli(['key', 'create', MIA, '--name', 'script']);
  const code = inviteToGlobex(server, MIA);
  await button(page, 'See the invitation').click();
  await button(page, 'Accept invitation').click();
  const field = page.getByLabel('Code', { exact: true });
  await expect(field).toBeFocused();
  await expectAccessible(page);
  await field.fill('AAAA-AAAA');
  await button(page, 'Accept invitation').click();
  await expect(field).toHaveAccessibleDescription(/not valid/);
  await field.fill(code);
  await button(page, 'Accept invitation').click();

  const joined = page.getByRole('dialog', { name: 'need a new password' });
  await expect(joined).toContainText('keys that were made under the earlier password are revoked');
  await expect(page.getByText('You have joined Globex.')).toBeVisible();
  await expectAccessible(page);

  // Neither closing the dialog nor reloading loses the code.
  await page.keyboard.press('Escape');
  await page.reload();
  await expect(page.getByRole('heading', { name: 'Choose a new password' })).toBeVisible();
  await page.locator('input[type=password]').fill(NEW_PASSWORD);
  await button(page, 'Set password').click();
  await expect(button(page, /^Switch from Globex/)).toBeVisible();
});
