import type { Page } from '@playwright/test';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { expect, expectAccessible, test } from './fixtures';

const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).last();

async function submit(page: Page, name: string) {
  await page.locator('dialog').getByRole('button', { name, exact: true }).click();
}

async function choose(page: Page, row: string, item: string) {
  await page.getByRole('button', { name: `Actions for ${row}` }).click();
  await page.getByRole('menuitem', { name: item }).click();
}

test("an edit of the organisation keeps another admin's change", async ({ page, open, server }) => {
  await open('/settings/organisation');
  await expect(page.getByText('Usage and quotas')).toBeVisible();
  await expectAccessible(page);
  await button(page, 'Edit').click();
  server.cli(['org', 'update', '--project-word', 'environment']);
  await page.getByLabel('Name', { exact: true }).fill('Fernhill Group');
  await page.locator('dialog').getByRole('button', { name: 'Continue with my changes' }).click();
  await submit(page, 'Save');
  await expect(page.locator('dialog')).toHaveCount(0);
  expect(server.cli(['org', 'show'])).toMatchObject({
    name: 'Fernhill Group',
    project_word: 'environment',
  });

  await open('/settings', 'Account Admin');
  await expect(page.getByRole('tab')).toHaveText(['Organisation', 'Sources', 'Webhooks']);
});

test('the time zone is found by its city, and changed', async ({ page, open, server }) => {
  server.cli(['org', 'update', '--time-zone', 'Europe/Oslo']);
  await open('/settings/organisation');
  await expect(page.getByText('Europe/Oslo')).toBeVisible();
  for (const [typed, zone] of [
    ['new york', 'America/New_York'],
    // The browser lists this one as Calcutta.
    ['kolkata', 'Asia/Kolkata'],
    ['utc', 'UTC'],
  ] as const) {
    await button(page, 'Edit').click();
    await expect(button(page, 'Save')).toBeDisabled();
    await page.getByRole('combobox', { name: 'Time zone' }).fill(typed);
    await expect(page.getByRole('option')).toHaveText([zone.replace('_', ' ')]);
    if (zone === 'UTC') await expectAccessible(page);
    await page.getByRole('option').click();
    await submit(page, 'Save');
    await expect(page.locator('dialog')).toHaveCount(0);
    expect(server.cli(['org', 'show']).time_zone).toBe(zone);
  }
});

test('sign-in and mail are set up', async ({ page, open, server }) => {
  await open('/settings/sign-in');
  await button(page, 'Edit').click();
  await page.getByLabel('Public URL').fill(server.url);
  await submit(page, 'Save');
  await expect(page.locator('dialog')).toHaveCount(0);
  await expectAccessible(page);

  await button(page, 'Add provider').click();
  await expect(page.getByText(`${server.url}/sso/callback`)).toBeVisible();
  await page.getByRole('radio', { name: 'OpenID Connect' }).check();
  await page.getByLabel('Name', { exact: true }).fill('Company ID');
  await page.getByLabel('Issuer').fill(`${server.url}/issuer`);
  await page.getByLabel('Client ID').fill('rolebook');
  await page.getByLabel('Client secret').fill('a client secret');
  await page.getByLabel('Domains').fill('one.example, two.example');
  await button(page, 'Add mapping').click();
  const mapping = page.getByRole('group', { name: 'Mapping 1' });
  await mapping.getByLabel('Group').fill('engineers');
  await mapping.getByRole('combobox').first().selectOption('project_editor');
  await mapping.getByRole('combobox').last().selectOption('berlin');
  await expectAccessible(page);
  await submit(page, 'Add provider');
  await choose(page, 'Company ID', 'Edit');
  await page.getByLabel('Further scopes').fill('groups');
  await submit(page, 'Save');
  await expect(page.locator('dialog')).toHaveCount(0);
  expect(server.cli(['provider', 'list']).items).toMatchObject([
    {
      slug: 'company-id',
      has_client_secret: true,
      scopes: ['groups'],
      activate_domains: ['one.example', 'two.example'],
      mappings: [{ group: 'engineers', role: 'project_editor', project: 'berlin' }],
    },
  ]);

  // It hangs up on everyone, so the test mail must fail.
  const notMail = createServer()
    .on('connection', (socket) => socket.destroy())
    .listen(0, '127.0.0.1')
    .unref();
  await once(notMail, 'listening');
  await page.getByRole('tab', { name: 'Mail' }).click();
  await button(page, 'Set up mail').click();
  await page.getByLabel('SMTP server').fill('127.0.0.1');
  await page.getByLabel('Encryption').selectOption('none');
  await page.getByLabel('Port').fill(String((notMail.address() as AddressInfo).port));
  await page.getByLabel("Sender's address").fill('rolebook@example.test');
  await submit(page, 'Save');
  await expect(page.locator('dialog')).toHaveCount(0);
  await expectAccessible(page);
  await button(page, 'Send a test').click();
  await submit(page, 'Send');
  await expect(page.locator('dialog').getByRole('alert')).toBeVisible();
  notMail.close();
});

test('a failed webhook delivery shows in the log and is retried', async ({
  page,
  open,
  server,
}) => {
  let status = 500;
  const receiver = createServer((_, response) => response.writeHead(status).end())
    .listen(0, '127.0.0.1')
    .unref();
  await once(receiver, 'listening');
  const url = `http://127.0.0.1:${(receiver.address() as AddressInfo).port}/hook`;

  await open('/settings/webhooks');
  const allowance = page.getByRole('switch', { name: 'Allow webhooks to private addresses' });
  await allowance.click();
  await expect(allowance).toBeChecked();
  await button(page, 'Add webhook').click();
  await page.getByLabel('Address', { exact: true }).fill(url);
  await submit(page, 'Add webhook');
  await expect(page.getByText(/^whsec_/)).toBeVisible();
  await button(page, 'Done').click();

  // The CLI would deliver this itself, while the receiver's process is blocked waiting for it.
  await expect(
    await page.request.post(`${server.url}/api/v1/users`, {
      headers: { 'X-Rolebook-Browser': '1' },
      data: { email: 'new@example.test' },
    }),
  ).toBeOK();
  await page.getByRole('link', { name: url }).click();
  const delivery = page.getByRole('list', { name: 'Deliveries' }).getByRole('listitem').first();
  await expect(delivery.getByText(/\b500\b/)).toBeVisible({ timeout: 20_000 });
  await expectAccessible(page);
  status = 204;
  await delivery.getByRole('button', { name: 'Retry' }).click();
  await expect(delivery).toContainText('Sent', { timeout: 20_000 });
  receiver.close();
});

test('an encrypted backup is restored after a report of what is lost', async ({
  page,
  open,
  server,
  scratch,
}) => {
  test.slow();
  const slowly = { timeout: 60_000 };
  await open('/settings/backups');
  await expect(page.getByText('Automatic backups', { exact: true })).toBeVisible();
  await expectAccessible(page);
  await button(page, 'Take a backup').click();
  await page.getByLabel('Passphrase', { exact: true }).fill('seven green ladders');
  await submit(page, 'Save backup');
  await expect(page.getByText('The two passphrases differ.')).toBeVisible();
  await page.getByLabel('Passphrase again').fill('seven green ladders');
  const download = page.waitForEvent('download');
  await submit(page, 'Save backup');
  const file = join(scratch, 'taken.rolebook-backup');
  await (await download).saveAs(file);

  server.cli(['user', 'create', '--email', 'late@example.test']);
  await page.locator('input[type=file]').setInputFiles(file);
  await page.getByLabel('Passphrase').fill('seven green ladders');
  await submit(page, 'Check');
  const lost = page.locator('dialog details', { hasText: 'who would be lost' });
  await expect(lost).toContainText('late@example.test', slowly);
  await expectAccessible(page);
  await page.getByRole('checkbox', { name: /Replace everything/ }).check();
  await submit(page, 'Restore');
  await expect(button(page, 'Sign in')).toBeVisible(slowly);
  expect(server.cli(['user', 'list', '--search', 'late@example.test']).total).toBe(0);
});

test('a restore’s report puts the most dangerous first', async ({ page, open, server }) => {
  const [root, bo] = ['root@example.test', 'bo@example.test'];
  server.cli(['import', '-'], { input: `email,groups\n${root},\n${bo},Crew` });
  server.cli(['user', 'promote', root]);
  server.cli(['recover', bo, '--password-stdin'], { input: 'amber kettle walks north' });
  server.cli(['bot', 'create', 'robot']);
  await open('/settings/backups');
  server.cli(['backups', 'replace']);
  server.cli(['user', 'create', '--email', 'late@example.test']);
  server.cli(['group', 'remove', 'Crew', bo]);
  server.cli(['bot', 'delete', 'robot']);
  server.cli(['recover', bo, '--password-stdin'], { input: 'seven green ladders fall' });
  server.cli(['user', 'demote', root]);

  await expect(button(page, 'Restore…')).toHaveCount(1);
  await button(page, 'Restore…').click();
  await expect(page.locator('dialog .body > details')).toHaveText(
    [
      /superadmins.*root@/s,
      /password.*bo@/s,
      /bots.*robot/s,
      /bo@example.test in Crew/,
      /lost.*late@/s,
    ],
    { timeout: 60_000 },
  );
  await expect(page.getByRole('region', { name: 'Effect on access' })).toContainText(
    `${root} gains full access`,
  );
  await expectAccessible(page);
});

test('a superadmin creates, limits and suspends an organisation', async ({
  page,
  open,
  server,
}) => {
  await open('/organisations?new=1');
  await page.getByLabel('Name', { exact: true }).fill('Café Nord');
  await page.getByRole('combobox', { name: 'Owner' }).fill('nora@example.test');
  await page.getByRole('option', { name: /A new account/ }).click();
  await submit(page, 'Create');
  await choose(page, 'Café Nord', 'Set quotas');
  await page.locator('dialog').getByLabel('People').fill('5');
  await submit(page, 'Save');
  await expect(page.getByText('1 of 5')).toBeVisible();
  await expectAccessible(page);

  await page.getByRole('tab', { name: 'All accounts' }).click();
  await page.getByLabel('Search accounts').fill('mirela.dahl');
  await choose(page, 'Mirela Dahl', 'Add to an organisation');
  await page.getByRole('combobox', { name: 'Organisation' }).fill('nord');
  await page.getByRole('option', { name: /Café Nord/ }).click();
  await submit(page, 'Add');
  await choose(page, 'Mirela Dahl', 'Suspend everywhere');
  await submit(page, 'Suspend everywhere');
  await expect(page.getByRole('row', { name: /Mirela Dahl/ })).toContainText('Suspended');
  await expectAccessible(page);

  await page.getByRole('tab', { name: 'Organisations' }).click();
  await choose(page, 'Café Nord', 'Suspend');
  await expect(page.getByRole('region', { name: 'Effect on access' })).toContainText(
    'In Café Nord: nora@example.test loses',
  );
  await expectAccessible(page);
  await submit(page, 'Suspend');
  await expect(page.locator('dialog')).toHaveCount(0);
  expect(server.cli(['org', 'list', '--search', 'nord']).items).toMatchObject([
    { slug: 'cafe-nord', suspended: true, quotas: { people: 5 }, usage: { people: 2 } },
  ]);
});
