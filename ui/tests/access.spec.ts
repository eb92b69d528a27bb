import type { Page } from '@playwright/test';
import type { Holding } from '../src/api/generated';
import { expect, expectAccessible, test, type Server } from './fixtures';

const MIRELA = 'mirela.dahl@fernhill.example';

const dialog = (page: Page) => page.getByRole('dialog');
const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const effect = (page: Page) => page.getByRole('region', { name: 'Effect on access' });

async function pick(page: Page, label: string, text: string) {
  await dialog(page).getByRole('combobox', { name: label, exact: true }).fill(text);
  await dialog(page).getByRole('listbox').getByRole('option', { name: text }).first().click();
}

async function submit(page: Page, name: string) {
  await dialog(page).getByRole('button', { name, exact: true }).click();
  await expect(dialog(page)).toBeHidden();
}

function directRoles(server: Server, command: string[]) {
  const access: Holding[] = server.cli(command).access;
  return access
    .filter(({ source, origin }) => origin === 'direct' && source === 'manual')
    .map(({ role, project }) => `${role.slug}@${project?.name ?? '*'}`)
    .sort();
}

test('the access form gives a role on several projects, and the grid edits it', async ({
  page,
  open,
  server,
}) => {
  const held = () => directRoles(server, ['user', 'show', MIRELA]);
  await open(`/access?give=1&search=${MIRELA}`);
  await pick(page, 'Who', MIRELA);
  await pick(page, 'Role', 'Account Admin');
  await expect(dialog(page).getByRole('combobox', { name: 'Projects' })).toBeDisabled();
  await expect(dialog(page)).toContainText('This role reaches every project.');
  await pick(page, 'Role', 'Project Editor');
  await pick(page, 'Projects', 'Berlin');
  await pick(page, 'Projects', 'Oslo');
  await expect(effect(page)).toContainText('Oslo');
  await expectAccessible(page);
  await submit(page, 'Give access');
  expect(held()).toEqual(['project_editor@Berlin', 'project_editor@Oslo']);

  await page.getByRole('searchbox').clear();
  await expect(page.getByRole('rowheader').nth(1)).toBeVisible();
  await page.getByRole('gridcell').first().press('Control+End');
  await expect(page.locator('[role=row]:has(:focus)')).toHaveAttribute(
    'aria-rowindex',
    String(server.cli(['user', 'list']).total + 1),
  );
  await expect(page.locator(':focus')).toBeInViewport();
  await expect(page.getByRole('columnheader', { name: 'Person' })).toBeInViewport();

  await page.getByRole('searchbox').fill(MIRELA);
  await expect(page.getByRole('rowheader')).toHaveCount(1);
  await expectAccessible(page);
  await page.getByRole('gridcell').first().press('ArrowRight');
  await page.keyboard.press('Enter');
  await dialog(page).getByLabel('Direct role').selectOption('project_viewer');
  await expect(effect(page)).toContainText('loses');
  await expectAccessible(page);
  await submit(page, 'Save');
  await expect(page.locator(':focus')).toContainText('Project Viewer');
  expect(held()).toEqual(['project_editor@Oslo', 'project_viewer@Berlin']);

  await page.keyboard.press('Enter');
  await dialog(page).getByLabel('Direct role').selectOption('');
  await submit(page, 'Save');
  expect(held()).toEqual(['project_editor@Oslo']);
});

test('a project is created, edited through a conflict, archived and deleted', async ({
  page,
  open,
  server,
}) => {
  await open('/projects');
  await expect(page.getByRole('link', { name: 'Berlin' })).toBeVisible();
  await expectAccessible(page);
  await button(page, 'New project').click();
  await dialog(page).getByLabel('Name').fill('Café Nord');
  await expect(dialog(page).getByLabel('Slug')).toHaveValue('cafe-nord');
  await submit(page, 'Create project');

  await button(page, 'Add members').click();
  await pick(page, 'Who', MIRELA);
  await pick(page, 'Role', 'Project Viewer');
  await submit(page, 'Give access');
  await expect(page.getByRole('row', { name: MIRELA })).toContainText('Project Viewer');
  await expectAccessible(page);

  await page.getByRole('tab', { name: 'Settings' }).click();
  await button(page, 'Edit').click();
  server.cli(['project', 'update', 'cafe-nord', '--name', 'Their name']);
  await dialog(page).getByLabel('Name').fill('Nord');
  await expect(dialog(page).getByRole('cell', { name: 'Their name' })).toBeVisible();
  await button(page, 'Continue with my changes').click();
  await submit(page, 'Save');
  expect(server.cli(['project', 'show', 'cafe-nord']).name).toBe('Nord');
  await expectAccessible(page);

  await button(page, 'Archive').click();
  await expect(effect(page)).toContainText('loses');
  await submit(page, 'Archive');
  await page.getByRole('tab', { name: 'Members' }).click();
  await expect(page.getByRole('row', { name: MIRELA })).toContainText('Stale');
  await button(page, 'Remove stale grants').click();
  await submit(page, 'Remove');
  await expect(page.getByRole('row', { name: MIRELA })).toBeHidden();
  await expect(button(page, 'Remove stale grants')).toBeHidden();

  await page.getByRole('tab', { name: 'Settings' }).click();
  await button(page, 'Delete').click();
  await submit(page, 'Delete');
  await expect(page).toHaveURL(/#\/projects$/);
  expect(server.cli(['project', 'list', '--search', 'nord']).total).toBe(0);
});

test('a project admin adds a stranger, a viewer changes nothing, and others may ask', async ({
  page,
  open,
  server,
}) => {
  const stranger = 'sam@elsewhere.example';
  server.cli(['user', 'create', '--email', stranger]);
  server.cli(['project', 'create', 'quay', '--owner', 'arjun.rahman@fernhill.example']);
  await open('/projects/quay', 'Project Admin');
  await button(page, 'Add members').click();
  await pick(page, 'Who', stranger);
  await dialog(page).getByRole('combobox', { name: 'Role' }).click();
  await expect(page.getByRole('option', { name: 'Account Admin' })).toBeDisabled();
  await pick(page, 'Role', 'Project Viewer');
  await submit(page, 'Give access');
  expect(directRoles(server, ['user', 'show', stranger])).toEqual(['project_viewer@quay']);

  await open('/projects/quay', stranger);
  for (const name of ['Edit', 'Archive', 'Delete']) await expect(button(page, name)).toBeDisabled();

  await open('/projects/quay', 'Project Admin');
  await button(page, `Remove ${stranger}`).click();
  await submit(page, 'Remove');
  expect(server.cli(['user', 'show', stranger]).status).toBe('active');

  server.cli(['project', 'archive', 'test-lab']);
  await open('/projects', stranger);
  await expect(page.getByRole('link', { name: 'Request access' })).toHaveAttribute(
    'href',
    '#/requests?new=1',
  );
});

test('a group gets access and members, and loses them', async ({ page, open, server }) => {
  await open('/groups');
  await expect(page.getByRole('link', { name: 'Finance' })).toBeVisible();
  await expectAccessible(page);
  await button(page, 'New group').click();
  await dialog(page).getByLabel('Name').fill('Night shift');
  await submit(page, 'Create group');

  await page.getByRole('tab', { name: 'Access' }).click();
  await button(page, 'Give access').click();
  await pick(page, 'Role', 'Project Editor');
  await dialog(page).getByLabel('All projects').check();
  await submit(page, 'Give access');
  expect(directRoles(server, ['group', 'show', 'Night shift'])).toEqual(['project_editor@*']);
  await page.getByRole('button', { name: 'Change the end' }).click();
  await dialog(page).getByLabel('Ends').fill('2099-06-15');
  await page.keyboard.press('Tab');
  await submit(page, 'Save');
  expect(server.cli(['group', 'show', 'Night shift']).access[0].until).toMatch(/^2099-06/);
  await expectAccessible(page);

  await page.getByRole('tab', { name: 'Members' }).click();
  await button(page, 'Add people').click();
  await pick(page, 'People', MIRELA);
  await pick(page, 'People', 'astrid.kaplan');
  await expect(effect(page)).toContainText('gain');
  await submit(page, 'Add');
  await expect(page.getByRole('row', { name: MIRELA })).toBeVisible();
  await expectAccessible(page);
  await button(page, 'Remove Mirela Dahl').click();
  await expect(effect(page)).toContainText('loses');
  await submit(page, 'Remove');

  await button(page, 'Edit').click();
  await dialog(page).getByLabel('Name').fill('Nights');
  await submit(page, 'Save');
  expect(server.cli(['group', 'show', 'Nights']).member_count).toBe(1);
  await button(page, 'Delete').click();
  await submit(page, 'Delete');
  expect(server.cli(['group', 'list', '--search', 'Night']).total).toBe(0);
});

test('a bot’s key is shown once, paused with its bot, and revoked', async ({
  page,
  open,
  server,
}) => {
  await open('/bots?new=1');
  await dialog(page).getByLabel('Name').fill('nightly-sync');
  await submit(page, 'Create bot');
  await button(page, 'New key').click();
  await dialog(page).getByLabel('Name').fill('Build server');
  await dialog(page).getByLabel('Cap to a role').selectOption('project_viewer');
  await button(page, 'Create key').click();
  const token = await dialog(page).getByRole('code').innerText();
  await expectAccessible(page);
  await submit(page, 'Done');

  const works = async () =>
    (
      await fetch(`${server.url}/api/v1/projects`, {
        headers: { Authorization: `Bearer ${token}` },
      })
    ).ok;
  const key = page.getByRole('list', { name: 'Keys' }).getByRole('listitem');
  await expect(key).toContainText('Capped to Project Viewer');
  expect(await works()).toBe(true);
  await expectAccessible(page);

  await button(page, 'Suspend').click();
  await submit(page, 'Suspend');
  await expect(key).toContainText('Paused');
  await button(page, 'Activate').click();
  await submit(page, 'Activate');

  await page.getByRole('heading', { level: 1 }).locator('..').getByRole('link').click();
  await expect(page.getByRole('link', { name: 'nightly-sync' })).toBeVisible();
  await expectAccessible(page);
  await page.getByRole('tab', { name: 'All keys' }).click();
  await button(page, 'Revoke Build server').click();
  await submit(page, 'Revoke');
  expect(await works()).toBe(false);
  await expectAccessible(page);
});

test('a bot’s key ends with its maker’s authority', async ({ page, open, server }) => {
  const temp = 'temp@example.test';
  server.cli(['user', 'create', '--email', temp]);
  server.cli(['grant', 'add', temp, 'account_admin', '--until', '2099-03-01T12:00:00Z']);
  const bot = server.cli(['bot', 'create', 'heir']);
  await open(`/bots/${bot.id}`, temp);
  await button(page, 'New key').click();
  await expect(dialog(page)).toContainText(/only, and never does more.*two-factor/s);
  await dialog(page).getByLabel('Name').fill('Build server');
  await expect(dialog(page)).toContainText('Your own authority ends on 2099-03-01');
  await expectAccessible(page);
  await button(page, 'Create key').click();
  await expect(dialog(page)).toContainText(/It expires on 1 Mar 2099.*ends then too/s);
  await expectAccessible(page);
});

test('a preview marks what takes effect later', async ({ page, open, server }) => {
  server.cli(['user', 'create', '--email', 'zed@example.test', '--name', 'Zed']);
  const give = (...end: string[]) =>
    server.cli(['grant', 'add', 'zed@example.test', 'project_viewer', ...end]);
  give('--until', '2099-03-01T12:00:00Z');
  await open(`/history/${give().revision}`);
  await page.getByRole('dialog').getByRole('button', { name: 'Undo' }).click();
  await expect(effect(page)).toContainText(/Zed loses view.* from 2099-03-01 12:00 UTC\.\s+Later/);
  await expectAccessible(page);
});
