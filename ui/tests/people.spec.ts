import type { Page } from '@playwright/test';
import { expect, expectAccessible, PASSWORD, test } from './fixtures';

const ASTRID = 'astrid.kaplan@fernhill.example';

const dialog = (page: Page, name: string | RegExp) => page.getByRole('dialog', { name });
const button = (within: Pick<Page, 'getByRole'>, name: string) =>
  within.getByRole('button', { name, exact: true });
const menuItem = (page: Page, name: string) =>
  page.getByRole('menuitem', { name: new RegExp(`^${name}`) });

test('finds people, remembers columns, and suspends all who match but one', async ({
  page,
  open,
  server,
}) => {
  await open('/people');
  const grid = page.getByRole('grid', { name: 'People' });
  const { counts } = server.cli(['user', 'list']);
  await expect(grid).toHaveAttribute('aria-rowcount', String(counts.all + 1));
  await expectAccessible(page);

  await page.getByRole('button', { name: /^Pending/ }).click();
  await expect(grid).toHaveAttribute('aria-rowcount', String(counts.pending + 1));
  await page.goBack();

  await button(page, 'Choose columns').click();
  await page.getByRole('menuitemcheckbox', { name: 'Region' }).click();
  await page.reload();
  await expect(grid.getByRole('columnheader', { name: 'Region' })).toBeVisible();

  for (const name of ['Zoë Quux', 'Abe Quux', 'Max Quux'])
    server.cli(['user', 'create', '--name', name, '--username', name.slice(0, 2) + 'quux']);
  await page.getByRole('searchbox').fill('QUUX');
  await button(grid, 'Name').click();
  await expect(grid.getByRole('row')).toHaveText([/Name/, /Abe Quux/, /Max Quux/, /Zoë Quux/]);

  await grid.getByRole('checkbox', { name: 'Select all' }).check();
  await grid.getByRole('checkbox', { name: 'Select Max Quux' }).uncheck();
  await button(page, 'Change status').click();
  await menuItem(page, 'Suspend').click();
  const suspend = dialog(page, 'Suspend 2 people?');
  await expect(suspend.getByRole('region', { name: 'Effect on access' })).toBeVisible();
  await button(suspend, 'Suspend').click();
  await expect(suspend).toBeHidden();
  const { items } = server.cli(['user', 'list', '--search', 'quux', '--sort', 'name']);
  expect(items).toMatchObject([
    { status: 'suspended' },
    { status: 'active' },
    { status: 'suspended' },
  ]);
});

test('an edit that meets another admin’s keeps both changes', async ({ page, open, server }) => {
  await open(`/people/${server.cli(['user', 'show', ASTRID]).id}`);
  const panel = dialog(page, /^Astrid Kaplan/);
  test.slow();
  for (const name of ['Access', 'Keys', 'History', 'Profile']) {
    await panel.getByRole('tab', { name }).click();
    await expect(panel.getByText('Loading…')).toBeHidden();
    await expectAccessible(page);
  }

  await button(panel, 'Edit').click();
  const edit = dialog(page, 'Edit Astrid');
  await expect(button(edit, 'Save')).toBeDisabled();
  server.cli(['user', 'update', ASTRID, '--phone', '111', '--external-id', 'E-7']);
  await edit.getByLabel('Phone').fill('222');
  await expect(edit.getByRole('row', { name: 'Phone 111 222' })).toBeVisible();
  await expectAccessible(page);
  await button(edit, 'Continue with my changes').click();
  await button(edit, 'Add a custom field').click();
  await edit.getByLabel('Field name').fill('Desk number');
  await edit.getByLabel('Value').fill('12');
  await button(edit, 'Save').click();
  await expect(panel.getByText('Desk number')).toBeVisible();
  expect(server.cli(['user', 'show', ASTRID])).toMatchObject({
    phone: '222',
    external_id: 'E-7',
    fields: { desk_number: '12' },
  });
});

test('offboards on a date, cancels that, then offboards now with a receipt', async ({
  page,
  open,
  server,
}) => {
  server.cli(['project', 'create', 'riga', '--name', 'Riga', '--owner', ASTRID]);
  await open(`/people/${server.cli(['user', 'show', ASTRID]).id}`);
  const [offboard, receipt] = [
    dialog(page, 'Offboard Astrid'),
    dialog(page, 'Offboarding receipt'),
  ];
  async function begin() {
    await button(page, 'More actions').click();
    await menuItem(page, 'Offboard').click();
    await expect(button(offboard, 'Offboard now')).toBeDisabled();
    await offboard.getByRole('combobox', { name: 'Successor' }).fill('noor.lindqvist');
    await page.getByRole('option', { name: 'Noor Lindqvist' }).click();
  }

  await begin();
  await offboard.getByRole('radio', { name: 'On a date' }).check();
  await offboard.getByLabel('Leaves on').fill('2099-01-31');
  await offboard.getByLabel('Leaves on').blur();
  await expectAccessible(page);
  await button(offboard, 'Schedule').click();
  await button(receipt, 'Done').click();
  await button(page, 'Cancel leaving').click();
  await button(page, 'Remove the date').click();
  await expect(button(page, 'Cancel leaving')).toBeHidden();

  await begin();
  await button(offboard, 'Offboard now').click();
  await expect(receipt.getByText('Passed to Noor Lindqvist')).toBeVisible();
  await expectAccessible(page);
  expect(server.cli(['user', 'show', ASTRID])).toMatchObject({
    status: 'inactive',
    owned_projects: [],
  });
  await page.emulateMedia({ media: 'print' });
  await expect(page.getByRole('heading')).toHaveText(['Offboarding receipt for Astrid Kaplan']);
});

test('looks after an account: group, password, reset link, rank and ownership', async ({
  page,
  open,
  server,
}) => {
  const astrid = () => server.cli(['user', 'show', ASTRID]);
  server.cli(['group', 'create', 'Night shift']);
  await open(`/people/${astrid().id}?tab=access`);
  const modal = page.locator('dialog');
  async function start(task: string) {
    await button(page, 'More actions').click();
    await menuItem(page, task).click();
  }
  async function confirm(verb: string) {
    await button(modal, verb).click();
    await expect(modal).toBeHidden();
  }

  await button(page, 'Add to group').click();
  await modal.getByRole('combobox').fill('night');
  await page.getByRole('option', { name: /Night shift.*member/ }).click();
  await confirm('Add');
  await expect(page.getByRole('link', { name: 'Night shift' })).toBeVisible();

  await start('Set password');
  await modal.locator('input[type=password]').fill(PASSWORD);
  await confirm('Set password');
  await start('Make a reset link');
  await button(modal, 'Make link').click();
  await expect(modal.locator('code')).not.toBeEmpty();
  await confirm('Done');

  await start('Promote');
  await confirm('Promote');
  expect(astrid().superadmin).toBe(true);
  await start('Demote');
  await confirm('Demote');
  await start('Transfer ownership');
  await confirm('Transfer ownership');
  expect(astrid()).toMatchObject({ superadmin: false, role: { slug: 'owner' } });
});

test('the help desk sees no phone, and is told what it cannot do', async ({
  page,
  open,
  server,
}) => {
  const { id, phone } = server.cli(['user', 'update', 'nadia.weiss', '--phone', '+44 7700 900999']);
  await open(`/people/${id}`, 'Help Desk');
  const panel = dialog(page, /^Nadia/);
  await expect(panel.getByText('Hidden')).toBeVisible();
  await expect(page.locator('body')).not.toContainText(phone);
  await button(panel, 'More actions').click();
  await expect(menuItem(page, 'Suspend')).toBeDisabled();
  await menuItem(page, 'Edit').click();
  await expect(page.getByLabel('Phone')).toBeDisabled();
});

test.describe('a new directory', () => {
  test.use({ data: 'empty' });

  test('adds, deletes, restores and erases a person whose name stays text', async ({
    page,
    open,
    server,
  }) => {
    await open('/people');
    await expect(page.getByRole('link', { name: 'Import people' })).toBeVisible();
    const add = dialog(page, 'Add a person');
    await button(page, 'Add person').click();
    await add.getByLabel('E-mail').fill('kim@example.test');
    await add.getByRole('radio', { name: 'Set a password' }).check();
    await add.locator('input[type=password]').fill(PASSWORD);
    await expectAccessible(page);
    await button(add, 'Add person').click();
    await expect(add).toBeHidden();
    const kim = server.cli(['user', 'update', 'kim@example.test', '--name', '<img src=x>\nKim']);
    expect(kim).toMatchObject({ has_password: true, name: '<img src=x>\nKim' });

    await page.reload();
    const row = page.getByRole('row', { name: '<img src=x> Kim' });
    async function fromRowMenu(verb: string) {
      await row.getByRole('button', { name: 'Actions for' }).click();
      await menuItem(page, verb).click();
      const confirmation = dialog(page, '<img src=x> Kim');
      await expect(confirmation).toBeVisible();
      await expect(page.locator('img[src=x]')).toHaveCount(0);
      await button(confirmation, verb).click();
      await expect(row).toBeHidden();
    }
    await fromRowMenu('Delete');

    await button(page, 'Add person').click();
    await add.getByLabel('E-mail').fill('KIM@example.test');
    await button(add, 'Restore').click();
    await button(dialog(page, /^Restore/), 'Restore').click();
    await expect(add).toBeHidden();

    await fromRowMenu('Delete');
    await page.getByLabel('Filter by status').selectOption('Deleted');
    await fromRowMenu('Erase for good');
    await expect(dialog(page, 'copies may be left')).toContainText('Delete those yourself.');
    expect(server.cli(['user', 'show', kim.id])).toMatchObject({ erased: true, email: null });
  });

  test('invites a pasted list, resends and revokes', async ({ page, open, server }) => {
    await open('/invitations?new=1');
    await page.getByLabel('E-mail addresses').fill('"Doe, Jo" <jo@example.test>;\nal@example.test');
    await expect(button(page, 'Invite 2 people')).toBeEnabled();
    await expectAccessible(page);
    await button(page, 'Invite 2 people').click();
    const invited = dialog(page, 'Invited 2 people');
    await expect(invited).toContainText('No mail was sent');
    await expect(invited.getByRole('group', { name: 'as text' })).toContainText(/jo@.*\n.*al@/);
    await expectAccessible(page);
    await button(invited, 'Done').click();

    await page.getByRole('radio', { name: 'Open' }).check({ force: true });
    await button(page, 'Actions for al@example.test').click();
    await menuItem(page, 'Revoke').click();
    await button(page, 'Revoke').click();
    await expect(page.getByRole('row', { name: 'al@example.test' })).toBeHidden();
    await expectAccessible(page);

    await button(page, 'Actions for jo@example.test').click();
    await menuItem(page, 'Resend').click();
    const token = await dialog(page, 'A new invitation').locator('code').textContent();
    const redeemed = await page.request.post(`${server.url}/api/v1/invite/redeem`, {
      headers: { 'X-Rolebook-Browser': '1' },
      data: { token, password: PASSWORD },
    });
    await expect(redeemed).toBeOK();
    expect(server.cli(['user', 'show', 'jo@example.test']).status).toBe('active');
  });
});

test('the list sorts by a custom field', async ({ page, open, server }) => {
  await open('/people');
  await page.getByRole('button', { name: 'Choose columns' }).click();
  await page.getByRole('menuitemcheckbox', { name: 'Region' }).click();
  await page.keyboard.press('Escape');
  await page.getByRole('columnheader', { name: 'Region' }).getByRole('button').click();
  const [first] = server.cli(['user', 'list', '--sort-field', 'region']).items;
  await expect(page.locator('[aria-rowindex="2"]')).toContainText(first.label);
  await expect(page.locator('[aria-rowindex="2"]')).toContainText(first.fields.region);
});
