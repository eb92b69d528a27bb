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

/** The first `count` people of a personnel list, all in one group. */
const staff = (count: number) =>
  [
    'external_id,email,name,groups',
    ...Array.from({ length: count }, (_, n) => `E${n},p${n}@x.test,Person ${n},Crew`),
  ].join('\n');

test('a named source remembers its column and role choices', async ({ page, open, server }) => {
  const list = 'email,Desk,Mobile,role,projects\numa@x.test,+44 1,+44 2,Project User,alpha\n';
  await open('/import');
  await choose(page, list);
  await page.getByRole('radio', { name: 'Named source' }).check();
  await expect(button(page, 'Import 1 person')).toBeDisabled();
  await page.getByLabel('Name of the source').fill('h r');
  await expect(page.getByRole('alert')).toContainText('cannot be used');
  await expectAccessible(page);
  await page.getByLabel('Name of the source').fill('hr');
  await page.getByLabel('Read Desk as').selectOption('phone');
  await page.getByLabel('Project User becomes').selectOption('project_viewer');
  await page.getByLabel('Give these roles as shown').check();
  await button(page, 'Import 1 person').click();
  await button(page, 'Import more').click();

  await choose(page, `${list}eli@x.test,+44 3,+44 4,Project User,alpha\n`);
  await page.getByRole('radio', { name: 'Named source' }).check();
  await expect(page.getByLabel('Source', { exact: true })).toHaveValue('hr');
  await expect(page.getByLabel('Read Desk as')).toHaveValue('phone');
  await expect(page.getByLabel('Project User becomes')).toHaveValue('project_viewer');
  await expect(page.getByText('Remembered', { exact: true })).toHaveCount(2);
  await expect(page.getByLabel('Give these roles as shown')).toHaveCount(0);
  await expectAccessible(page);

  // A new choice wins over a remembered one.
  await page.getByLabel('Read Mobile as').selectOption('phone');
  await button(page, 'Import 2 people').click();
  await expect(button(page, 'Import more')).toBeVisible();
  expect(server.cli(['user', 'show', 'eli@x.test'])).toMatchObject({
    phone: '+44 4',
    role: { slug: 'project_viewer' },
  });
});

test('a whole list names its leavers, and too many need a yes', async ({ page, open, server }) => {
  const status = (who: string) => server.cli(['user', 'show', who]).status;
  server.cli(['import', '-', '--source', 'hr'], { input: staff(10) });
  await open('/import?source=hr');
  await choose(page, staff(9));
  await expect(page.getByText('Everyone in this list is already here')).toBeVisible();
  await page.getByLabel('This is the whole list').check();
  await expect(page.getByRole('list', { name: 'Leavers' })).toContainText('Person 9');
  await expect(button(page, 'Import')).toBeEnabled();

  await button(page, 'Start again').click();
  await choose(page, staff(2));
  await page.getByLabel('This is the whole list').check();
  await expect(page.getByRole('alert')).toContainText('This takes access from 8 people');
  await expect(page.getByRole('tab', { name: 'Leavers' })).toContainText('8');
  await expect(button(page, 'Import')).toBeDisabled();
  await expectAccessible(page);
  await page.getByLabel('Yes, the file is right').check();
  expect(status('p9@x.test')).toBe('active');
  await button(page, 'Import').click();
  await expect(page.getByText('8 people have left.')).toBeVisible();
  expect([status('p1@x.test'), status('p9@x.test')]).toEqual(['active', 'inactive']);

  await button(page, 'Undo').click();
  await page.getByRole('dialog').getByRole('button', { name: 'Undo' }).click();
  await expect(page.getByText('The import was undone')).toBeVisible();
  expect(status('p9@x.test')).toBe('active');
});

test('a plan that goes over the limit after its preview asks again', async ({
  page,
  open,
  server,
}) => {
  server.cli(['import', '-', '--source', 'hr'], { input: staff(3) });
  await open('/import?source=hr');
  await choose(page, staff(2));
  await page.getByLabel('This is the whole list').check();
  await expect(page.getByRole('list', { name: 'Leavers' })).toBeVisible();
  server.cli(['import', '-', '--source', 'hr'], { input: staff(10) });
  await button(page, 'Import').click();
  await expect(page.getByText('The directory has changed since the preview.')).toBeVisible();
  await expect(page.getByLabel('Yes, the file is right')).not.toBeChecked();
  expect(server.cli(['user', 'show', 'p2@x.test']).status).toBe('active');
});

test('doubtful matches are answered, or left for later', async ({ page, open, server }) => {
  server.cli(['import', '-', '--source', 'hr'], { input: staff(3) });
  const idOf = (who: string) => server.cli(['user', 'show', who]).id;
  const before = [idOf('p0@x.test'), idOf('p1@x.test')];
  await open('/import?source=hr');
  await choose(
    page,
    'external_id,email,name\nN0,p0@x.test,Ada Back\nN1,p1@x.test,Bo New\nN2,p2@x.test,Cy Later\n',
  );
  const question = (name: string) => page.getByRole('group', { name });
  const answer = (name: string, label: string) =>
    question(name).getByRole('button', { name: label });
  const ids = question('Ada Back').getByRole('row', { name: /^Id/ }).getByRole('cell');
  await expect(ids).toHaveText(['N0', 'E0']);
  await expect(page.getByRole('tab', { name: 'Errors' })).toHaveCount(0);
  await expect(button(page, 'Import')).toBeDisabled();

  await answer('Ada Back', 'Someone else').click();
  await answer('Ada Back', 'The same person').click();
  await answer('Bo New', 'Someone else').click();
  await answer('Cy Later', 'The same person').click();
  await expect(button(page, 'Import 3 people')).toBeEnabled();
  await answer('Cy Later', 'Clear answer').click();
  await expect(button(page, 'Import 2 people')).toBeDisabled();
  await expectAccessible(page);
  await page.getByLabel('Skip the 1 row with an open question').check();
  await button(page, 'Import 2 people').click();

  await page.getByRole('link', { name: 'Answer the questions' }).click();
  await expect(page.getByRole('group', { name: /^Is / })).toHaveText([/Cy Later/]);
  expect(idOf('p0@x.test')).toBe(before[0]);
  expect(idOf('p1@x.test')).not.toBe(before[1]);
});

test('only admins are offered a named source', async ({ page, open, server }) => {
  const rules = [{ allow: ['rolebook/user:read', 'rolebook/user:create'] }];
  server.cli(['role', 'create', 'adder', '--rules', JSON.stringify(rules)]);
  server.cli(['user', 'create', '--email', 'hal@x.test']);
  server.cli(['grant', 'add', 'hal@x.test', 'adder']);
  await open('/import?source=hr', 'hal@x.test');
  await choose(page, 'email\numa@x.test\n');
  await expect(button(page, 'Import 1 person')).toBeEnabled();
  await expect(page.getByRole('radio', { name: 'Named source' })).toHaveCount(0);
});
