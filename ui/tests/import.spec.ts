import type { Page } from '@playwright/test';
import { readFileSync } from 'node:fs';
import { expect, expectAccessible, test } from './fixtures';

test.use({ data: 'empty' });

const choose = (page: Page, text: string, encoding: BufferEncoding = 'utf8') =>
  page.getByLabel('Choose a file').setInputFiles({
    name: 'staff.csv',
    mimeType: 'text/csv',
    buffer: Buffer.from(text, encoding),
  });
const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });

test('an ordinary file takes one click, shows no password, and can be undone', async ({
  page,
  open,
  server,
}) => {
  await open('/overview');
  await expect(page.getByRole('list', { name: 'First steps' })).toBeVisible();
  await expectAccessible(page);
  await button(page, 'Import people').click();
  await expect(page.getByLabel('Choose a file')).toBeAttached();
  await expectAccessible(page);
  await choose(
    page,
    'Mail,Full name,Password,Groups\numa@x.test,Uma Rao,hunter2,Crew\neli@x.test,Eli Stone,hunter3,\n',
  );
  await expect(page.getByLabel('Read Mail as')).toHaveValue('email');
  await expect(page.getByText('Never imported', { exact: true })).toBeVisible();
  await expect(page.getByText('Creates 1 group: Crew.')).toBeVisible();
  await expect(page.getByText('hunter2')).toHaveCount(0);
  await expectAccessible(page);
  expect(server.cli(['user', 'list']).total).toBe(1);

  await button(page, 'Import 2 people').click();
  await expect(button(page, 'Invite 2 new people')).toBeVisible();
  expect(server.cli(['user', 'show', 'uma@x.test']).groups).toEqual(['Crew']);

  await button(page, 'Undo').click();
  await page.getByRole('dialog').getByRole('button', { name: 'Undo' }).click();
  await expect(page.getByText('The import was undone')).toBeVisible();
  expect(server.cli(['user', 'list']).total).toBe(1);
});

test('rows with errors stop everything until they are skipped, and can be saved', async ({
  page,
  open,
  server,
}) => {
  await open('/import');
  await choose(page, 'email,status\numa@x.test,active\neli@x.test,perhaps\n');
  await expect(page.getByRole('list', { name: 'Errors' })).toContainText(/Row 3.*perhaps/);
  await expect(button(page, 'Import 1 person')).toBeDisabled();
  await expectAccessible(page);

  const download = page.waitForEvent('download');
  await button(page, 'Save the failed rows').click();
  expect(readFileSync(await (await download).path(), 'utf8')).toContain('eli@x.test,perhaps');

  await page.getByLabel('Skip the 1 row with errors').check();
  await button(page, 'Import 1 person').click();
  await expect(page.getByText('Imported 1 person')).toBeVisible();
  expect(server.cli(['user', 'list']).total).toBe(2);
  await expectAccessible(page);
});

test('foreign roles give nothing until their mapping is confirmed', async ({
  page,
  open,
  server,
}) => {
  await open('/import');
  await choose(
    page,
    'email,role,projects\numa@x.test,Full access,\neli@x.test,Project User,alpha\n',
  );
  await expect(page.getByLabel('Full access becomes')).toHaveValue('account_admin');
  const effect = page.getByRole('region', { name: 'Effect on access' });
  await expect(effect).not.toContainText('alpha');

  await page.getByLabel('Project User becomes').selectOption('project_viewer');
  await page.getByLabel('Give these roles as shown').check();
  await expect(effect).toContainText('view on alpha');
  await expectAccessible(page);
  await button(page, 'Import 2 people').click();
  await expect(page.getByRole('link', { name: 'See the people' })).toBeVisible();
  expect(server.cli(['user', 'show', 'uma@x.test']).role.slug).toBe('account_admin');
  expect(server.cli(['user', 'show', 'eli@x.test']).role.slug).toBe('project_viewer');
});

test('pasted rows change people field by field, as the columns are mapped', async ({
  page,
  open,
  server,
}) => {
  server.cli(['user', 'create', '--email', 'uma@x.test', '--name', 'Uma Rao']);
  await open('/import');
  await page
    .getByLabel('Or paste rows')
    .fill('email\tname\tDesk\numa@x.test\tUma Stone\t+44 20 7946 0000\n');
  await button(page, 'Preview these rows').click();
  const changed = page.getByRole('list', { name: 'Changed' });
  await expect(changed.getByRole('deletion')).toHaveText('Uma Rao');

  await page.getByLabel('Read Desk as').selectOption('phone');
  await expect(changed).toContainText('phone');
  await button(page, 'Import 1 person').click();
  await expect(page.getByRole('link', { name: 'See the people' })).toBeVisible();
  expect(server.cli(['user', 'show', 'uma@x.test'])).toMatchObject({
    name: 'Uma Stone',
    phone: '+44 20 7946 0000',
  });
});

test('a guessed encoding can be corrected', async ({ page, open }) => {
  await open('/import');
  await choose(page, 'email;name\nk@x.test;K\x8athe Gr\x9a\xa7er\n', 'latin1');
  await page.getByLabel('Encoding').selectOption('macintosh');
  await expect(page.getByRole('list', { name: 'New' })).toContainText('Käthe Größer');
});

test('a file whose headings say nothing is imported once its column of usernames is named', async ({
  page,
  open,
  server,
}) => {
  await open('/import');
  await choose(page, 'Kürzel;Etage\numa;3\neli;4\n');
  const heading = page.getByLabel('Heading of the column');
  await heading.fill('Kennung');
  await button(page, 'Use this column').click();
  await expect(page.getByText('The file has no such heading.')).toBeVisible();
  await expectAccessible(page);
  await heading.fill('kürzel');
  await button(page, 'Use this column').click();
  await button(page, 'Import 2 people').click();
  await expect(button(page, 'Import more')).toBeVisible();
  expect(server.cli(['user', 'show', 'uma']).fields).toEqual({ etage: '3' });
});
