import type { Page } from '@playwright/test';
import { createHmac } from 'node:crypto';
import { expect, expectAccessible, PASSWORD, test } from './fixtures';

const MEMBER = 'mirela.dahl@fernhill.example';

const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const submit = (page: Page, name: string) =>
  page.locator('dialog').getByRole('button', { name, exact: true }).click();

/** RFC 6238, as an authenticator app works it out. */
function codeFor(secret: string, stepsAhead = 0) {
  const bits = secret
    .replace(/[^A-Z2-7]/g, '')
    .replace(/./g, (letter) =>
      'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567'.indexOf(letter).toString(2).padStart(5, '0'),
    );
  const key = Buffer.from((bits.match(/.{8}/g) ?? []).map((byte) => parseInt(byte, 2)));
  const step = Buffer.alloc(8);
  step.writeBigUInt64BE(BigInt(Math.floor(Date.now() / 30_000) + stepsAhead));
  const digest = createHmac('sha1', key).update(step).digest();
  return String((digest.readUInt32BE(digest.readUInt8(19) & 15) & 0x7fffffff) % 1e6).padStart(
    6,
    '0',
  );
}

test('a member changes their details and password', async ({ page, open, server }) => {
  await open('/account/account', 'Member');
  await expect(page.getByRole('heading', { name: 'My keys' })).toBeVisible();
  await expectAccessible(page);
  await button(page, 'Edit').click();
  await page.getByLabel('Phone').fill('+47 555 0100');
  await submit(page, 'Save');
  await expect(page.getByText('+47 555 0100', { exact: true })).toBeVisible();
  expect(server.cli(['user', 'show', MEMBER]).phone).toBe('+47 555 0100');

  await page.getByRole('tab', { name: 'Security' }).click();
  await expect(page.getByRole('row', { name: /This one/ })).toContainText('Chrome on');
  await button(page, 'Change password').click();
  await page.getByLabel('Current password').fill('not the one');
  await page.getByLabel('New password', { exact: true }).fill('amber kettle walks north');
  await submit(page, 'Save');
  await expect(page.getByText('That is not your current password.')).toBeVisible();
  await page.getByLabel('Current password').fill(PASSWORD);
  await submit(page, 'Save');
  await expect(page.locator('dialog')).toHaveCount(0);
  const data = { login: MEMBER, password: 'amber kettle walks north' };
  await expect(
    await page.request.post(`${server.url}/api/v1/auth/login`, {
      data,
      headers: { 'X-Rolebook-Browser': '1' },
    }),
  ).toBeOK();
});

test('an admin who must have two-factor sign-in enrols, and moves it to a new phone', async ({
  page,
  open,
  server,
  request,
}) => {
  server.cli(['org', 'update', '--admins-need-two-factor']);
  await open('/account/security', 'Account Admin');
  await expect(page.getByText('This one')).toBeVisible();
  await expectAccessible(page);
  await button(page, 'Set up two-factor').click();
  await page.getByLabel('Current password').fill(PASSWORD);
  await submit(page, 'Continue');
  const shownSecret = page.getByRole('group', { name: 'Or type this secret' }).locator('code');
  const secret = await shownSecret.innerText();
  await expectAccessible(page);
  await page.getByLabel('Code', { exact: true }).fill(codeFor(secret));
  await submit(page, 'Turn on');

  // The codes must outlast the moment at which the rest of the app opens up.
  await expect(page.locator('nav a', { hasText: 'People' })).toBeVisible();
  const download = page.waitForEvent('download');
  await submit(page, 'Save as a file');
  expect((await download).suggestedFilename()).toBe('rolebook-recovery-codes.txt');
  await submit(page, 'Done');
  await expect(button(page, 'New recovery codes')).toBeVisible();
  expect(server.cli(['user', 'show', 'noor.lindqvist@fernhill.example']).two_factor).toBe(true);

  await button(page, 'Move to a new phone').click();
  await page.getByLabel('Current password').fill(PASSWORD);
  await submit(page, 'Continue');
  const newSecret = await shownSecret.innerText();
  await expect(page.locator('dialog')).toContainText('your other sign-ins end');
  await expectAccessible(page);
  await page.getByLabel('Code', { exact: true }).fill(codeFor(newSecret));
  await submit(page, 'Use this phone');
  await submit(page, 'Done');
  const signsIn = async (phone: string) => {
    const data = {
      login: 'noor.lindqvist@fernhill.example',
      password: PASSWORD,
      totp: codeFor(phone, 1),
    };
    return (await request.post(`${server.url}/api/v1/auth/login`, { data })).ok();
  };
  expect([await signsIn(secret), await signsIn(newSecret)]).toEqual([false, true]);
});

test('a profile is public only once it is published', async ({ page, open, server }) => {
  server.cli(['user', 'update', MEMBER, '--username', 'mirela']);
  const address = `${server.url}/user/mirela`;
  await open('/account/profile', 'Member');
  await page.getByLabel('Public name').fill('Mirela <b>D</b>');
  await page.getByLabel('Public links').fill('https://example.org/mirela');
  await page
    .locator('input[type=file]')
    .setInputFiles({ name: 'me.png', mimeType: 'image/png', buffer: await page.screenshot() });
  await expect(page.getByAltText('Your avatar')).toBeVisible();
  await page.getByRole('switch', { name: 'Publish my profile' }).check();
  expect((await page.request.get(address)).status()).toBe(404);
  await button(page, 'Save').click();
  await expect(page.getByRole('link', { name: /\/user\/mirela$/ })).toBeVisible();
  await expectAccessible(page);

  await page.context().clearCookies();
  await page.goto(address);
  await expect(page.getByRole('heading', { name: 'Mirela <b>D</b>' })).toBeVisible();
  await expect(page.locator('img')).toHaveJSProperty('naturalWidth', 256);
  await expect(page.locator('body')).not.toContainText(MEMBER);
});

test('access is requested by name, and approval gives it', async ({ page, open, server }) => {
  server.cli(['project', 'create', 'far-north', '--name', 'Far North']);
  await open('/requests?new=1', 'Member');
  await page.getByLabel('Role', { exact: true }).selectOption('project_editor');
  await page.getByRole('combobox', { name: 'Where' }).fill('far north');
  await page.getByRole('option', { name: /exactly this name/ }).click();
  await page.getByLabel('Why').fill('Covering for Greta');
  await expectAccessible(page);
  await submit(page, 'Send request');
  await expect(button(page, 'Approve')).toHaveAccessibleDescription(
    'Nobody decides their own request.',
  );

  await open('/requests');
  await page.getByRole('row', { name: /Far North/ }).click();
  await expect(page.getByText('Covering for Greta')).toBeVisible();
  await expectAccessible(page);
  await button(page, 'Approve').click();
  await expect(page.getByRole('region', { name: 'Effect on access' })).toContainText(
    'Mirela Dahl gains',
  );
  await page.getByLabel('Comment', { exact: true }).fill('Until she is back.');
  await submit(page, 'Approve');
  await expect(page.getByRole('dialog', { name: /Far North/ })).toContainText('Until she is back.');
  await expect(button(page, 'Undo')).toHaveCount(0);
  expect(server.cli(['user', 'show', MEMBER]).projects).toContainEqual(
    expect.objectContaining({ name: 'Far North' }),
  );
});

test('an expense takes a decimal comma, and can be withdrawn', async ({ page, open, server }) => {
  await open('/requests?new=1');
  await page.getByRole('radio', { name: /Expense/ }).check();
  await page.getByLabel('Title').fill('Ladder');
  await page.getByLabel('Amount').fill('1,250');
  await page.getByLabel('Currency').fill('eur');
  await page.getByLabel('Reference').fill('R-7');
  await submit(page, 'Send request');
  await expect(page.getByLabel('Amount')).toHaveAttribute('aria-invalid', 'true');
  await page.getByLabel('Amount').fill('89,90');
  await submit(page, 'Send request');
  await page.getByLabel('Add a comment').fill('Found one in the store room.');
  await button(page, 'Comment').click();
  await expect(page.getByLabel('Add a comment')).toHaveValue('');
  await button(page, 'Withdraw').click();
  await submit(page, 'Withdraw');
  await expect(page.locator('dialog')).toHaveCount(0);
  expect(server.cli(['request', 'list', '--reference', 'R-7']).items).toMatchObject([
    {
      amount: '89.90',
      currency: 'EUR',
      state: 'withdrawn',
      comments: [{ text: 'Found one in the store room.' }],
    },
  ]);
});
