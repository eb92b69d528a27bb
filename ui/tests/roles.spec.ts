import type { Locator, Page } from '@playwright/test';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, expectAccessible, test } from './fixtures';

const button = (within: Page | Locator, name: string) =>
  within.getByRole('button', { name, exact: true });

async function pick(page: Page, label: string, text: string, within: Page | Locator = page) {
  await within.getByRole('combobox', { name: label, exact: true }).fill(text);
  await page.getByRole('listbox').getByRole('option', { name: text }).first().click();
}

test('a new role gets permissions, a parent and a filter, and is deleted again', async ({
  page,
  open,
  server,
}) => {
  await open('/roles');
  await expect(page.getByRole('row', { name: /Field Technician/ })).toContainText('32');
  await expectAccessible(page);
  await button(page, 'New role').click();
  await page.getByLabel('Name', { exact: true }).fill('Night Shift');
  await button(page, 'Create role').click();

  await pick(page, 'Inherits from', 'Project Viewer');
  const box = (name: string) => page.getByRole('checkbox', { name });
  await expect(box('fleet/device:read')).toHaveAccessibleDescription(/from Project Viewer/);
  await expect(box('rolebook/user:delete')).toHaveAccessibleDescription(/account admins/);
  await box('fleet/rollout:create').check();
  await button(page, 'Add rule').click();
  const rule = page.getByRole('group', { name: 'Rule 1' });
  await pick(page, 'Allows', 'fleet/device:update', rule);
  await rule.getByLabel('Field', { exact: true }).fill('keeper');
  await rule.getByLabel('Operator').selectOption('in');
  await rule.getByLabel('Value 1', { exact: true }).fill('nobody');
  await button(rule, 'Add value').click();
  await button(rule, 'Use a field of the holder').last().click();
  await page.getByRole('menuitem', { name: '${user.name}' }).click();
  await pick(page, 'Hidden fields', 'price', rule);
  const bar = page.getByRole('region', { name: 'Save changes' });
  await expect(bar).toContainText('People can edit their own name');
  await expectAccessible(page);
  await button(bar, 'Save').click();
  await expect(bar).toContainText('No changes');
  expect(server.cli(['role', 'show', 'night_shift'])).toMatchObject({
    inherits: ['project_viewer'],
    rules: [
      { allow: ['fleet/rollout:create'] },
      {
        allow: ['fleet/device:update'],
        where: [{ field: 'keeper', op: 'in', value: ['nobody', '${user.name}'] }],
        hide: ['price'],
      },
    ],
  });

  const holder = 'mirela.dahl@fernhill.example';
  server.cli(['grant', 'add', holder, 'night_shift', '--project', 'oslo']);
  await page.getByRole('tab', { name: 'Holders' }).click();
  await expect(page.getByRole('row', { name: /Mirela Dahl/ })).toContainText('Night Shift on Oslo');
  await expectAccessible(page);
  await button(page, 'Actions for Night Shift').click();
  await page.getByRole('menuitem', { name: 'Delete' }).click();
  await page.getByLabel('What its holders get instead').selectOption('project_editor');
  await expect(page.getByRole('dialog')).toContainText('Mirela Dahl gains');
  await button(page, 'Delete role').click();
  await expect(page).toHaveURL(/#\/roles$/);
  expect(server.cli(['check', holder, 'fleet/device:update', '--project', 'oslo']).allowed).toBe(
    true,
  );
});

test('the editor keeps untouched rules, and shows loops and conflicts', async ({
  page,
  open,
  server,
  scratch,
}) => {
  const file = join(scratch, 'roles.toml');
  writeFileSync(
    file,
    `[[role]]
     slug = "odd"
     rule = [
       { allow = ["fleet/event:read", "fleet/device:read"] },
       { allow = ["fleet/device:update"], where = [{ field = "floor", op = "in", value = [3, "4", 1.5] }, { field = "live", op = "equals", value = true }] },
       { allow = ["fleet/metric:read"] },
     ]
     [[role]]
     slug = "child"
     inherits = ["odd"]`,
  );
  server.cli(['apply', file]);
  const { rules } = server.cli(['role', 'show', 'odd']);
  await open('/roles/odd');
  const bar = page.getByRole('region', { name: 'Save changes' });
  await page.getByRole('checkbox', { name: 'fleet/metric:read' }).uncheck();
  await expect(bar).toContainText('Unsaved changes');
  await page.getByRole('checkbox', { name: 'fleet/metric:read' }).check();
  await expect(button(bar, 'Save')).toBeDisabled();

  await pick(page, 'Inherits from', 'child');
  await expect(page.getByRole('combobox', { name: 'Inherits from' })).toHaveAccessibleDescription(
    /in a loop/,
  );
  await button(bar, 'Discard').click();

  await page.getByRole('checkbox', { name: 'fleet/rollout:read' }).check();
  server.cli(['role', 'update', 'odd', '--description', 'Written elsewhere']);
  await page.getByLabel('Name', { exact: true }).fill('Odd one');
  await expect(bar).toContainText('Written elsewhere');
  await button(bar, 'Continue with my changes').click();
  await expect(page.getByLabel('Description')).toHaveValue('Written elsewhere');
  await button(bar, 'Save').click();
  await expect(bar).toContainText('No changes');
  rules[0].allow.push('fleet/rollout:read');
  expect(server.cli(['role', 'show', 'odd'])).toMatchObject({
    name: 'Odd one',
    description: 'Written elsewhere',
    rules,
  });
});

test('built-in roles are copied, and only the visitor is edited', async ({
  page,
  open,
  server,
}) => {
  await open('/roles/project_editor');
  await expect(page.getByText('cannot be changed')).toBeVisible();
  await expect(page.getByRole('checkbox')).toHaveCount(0);
  await expectAccessible(page);
  await button(page, 'Copy').click();
  await button(page, 'Create role').click();
  await expect(page.getByRole('checkbox', { name: 'fleet/device:update' })).toBeChecked();

  await page.getByRole('link', { name: 'Roles' }).last().click();
  await page.getByRole('link', { name: 'Visitor' }).click();
  await page.getByRole('checkbox', { name: 'workspace/home:open' }).check();
  await expect(page.getByRole('region', { name: 'Effect on access' })).toContainText('gain');
  await button(page, 'Save').click();
  await expect(page.getByText('No changes')).toBeVisible();
  expect(server.cli(['check', 'visitor', 'workspace/home:open']).allowed).toBe(true);
});

test('permissions are registered by hand and pruned by a file', async ({
  page,
  open,
  server,
  scratch,
}) => {
  await open('/roles?tab=code');
  const download = page.waitForEvent('download');
  await button(page, 'Export TOML').click();
  const exported = readFileSync(await (await download).path(), 'utf8');
  await expectAccessible(page);

  await page.getByRole('tab', { name: 'Permissions' }).click();
  await button(page, 'Register permission').click();
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Name').fill('blog/post:read');
  await dialog.getByLabel('Level').selectOption('viewer');
  await expect(dialog).toContainText('gain blog/post:read');
  await button(dialog, 'Register').click();
  await expect(page.getByRole('table', { name: 'Blog permissions' })).toContainText('Viewer');
  await expectAccessible(page);

  await page.getByRole('tab', { name: 'Access as code' }).click();
  await button(page, 'Apply a file').click();
  const choose = (text: string) => {
    writeFileSync(join(scratch, 'access.toml'), text);
    return dialog.locator('input[type=file]').setInputFiles(join(scratch, 'access.toml'));
  };
  await choose('[[role]]\nslug = "writer"\ninherits = ["employe"]\n');
  await expect(dialog).toContainText(/access\.toml:3: .*Did you mean/);
  await choose(exported);
  await expect(dialog).toContainText('matches this file already');
  await dialog.getByLabel('Also remove').check();
  await expect(dialog.getByRole('list', { name: 'Plan' })).toContainText('blog/post:read');
  await expectAccessible(page);
  await button(dialog, 'Apply').click();
  await expect(dialog).toBeHidden();
  expect(server.cli(['permission', 'list', '--search', 'blog']).total).toBe(0);
});

test('access is explained, listed, compared and copied', async ({ page, open, server }) => {
  const technician = 'dalia.chaudhry@fernhill.example';
  await open('/access/who-can');
  await pick(page, 'Permission', 'terminal/session:open');
  await pick(page, 'Project', 'Berlin');
  await expect(page.getByRole('row', { name: /Dalia Chaudhry/ })).toContainText('matching records');
  await expectAccessible(page);

  await page.getByRole('link', { name: 'Explain for Dalia Chaudhry' }).click();
  await expect(page.getByRole('combobox', { name: 'Who' })).toHaveValue('Dalia Chaudhry');
  const verdict = page.getByRole('region', { name: 'Verdict' });
  await expect(verdict).toContainText('Denied');
  await expect(page.getByRole('group', { name: 'Path 1' })).toContainText('Blocked: its filter');
  await expectAccessible(page);
  await button(page, 'Ask about one record').click();
  await page.getByLabel('Record field 1', { exact: true }).pressSequentially('region');
  await page
    .getByLabel('Record value 1')
    .fill(server.cli(['user', 'show', technician]).fields.region);
  await page.reload();
  await expect(verdict).toContainText(/Allowed.*purchase_price/s);
  await expect(page.getByRole('group', { name: 'Path 1' }).getByRole('listitem')).toContainText([
    'Dalia Chaudhry',
    'Field Technician',
    'terminal/session:open',
  ]);
  await pick(page, 'Who', 'Someone not signed in');
  await expect(verdict).toContainText('No grant on Berlin');

  await open(`/access/compare?left=${technician}`);
  await pick(page, 'Second person', 'Mirela Dahl');
  await expect(page.getByRole('row', { name: /^Berlin/ })).toContainText('Only Dalia Chaudhry');
  await expectAccessible(page);
  await button(page, 'Copy access from Dalia Chaudhry to Mirela Dahl').click();
  await page.getByLabel('Replace what Mirela Dahl has').check();
  await expect(page.getByRole('dialog')).toContainText('Mirela Dahl gains');
  await button(page, 'Replace access').click();
  await expect(page.getByText('the same permissions everywhere')).toBeVisible();
});

test('a project’s review says how far it reaches', async ({ page, open }) => {
  await open('/reviews');
  await button(page, 'Start review').click();
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Name').fill('Berlin again');
  await dialog.getByPlaceholder('Any').first().fill('Berlin');
  await page.getByRole('option', { name: 'Berlin' }).first().click();
  await pick(page, 'Reviewers', 'Ana Abara');
  await expect(dialog).toContainText('Roles on the whole organisation that reach Berlin');
  await expect(dialog).toContainText('Owners and superadmins reach it without a grant');
  await expectAccessible(page);
});

test('a review is started, decided, closed and printed', async ({ page, open, server }) => {
  await open('/reviews');
  await expect(page.getByRole('row', { name: /Berlin, this quarter/ })).toContainText('8 of 39');
  await expectAccessible(page);
  await button(page, 'Start review').click();
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Name').fill('Technicians');
  await dialog.getByLabel('Role').selectOption('field_technician');
  await pick(page, 'Reviewers', 'Ana Abara');
  await expect(dialog).toContainText('to review');
  await expectAccessible(page);
  await button(dialog, 'Start review').click();

  await page.getByRole('columnheader').getByRole('checkbox').check();
  await button(page, 'Keep selected').click();
  await expect(page.getByText('0 undecided')).toBeVisible();
  await page.getByLabel('Search grants').fill('dalia chaudhry, field technician, berlin');
  await expect(button(page, 'Revoke')).toHaveCount(1);
  await button(page, 'Revoke').click();
  await expect(button(page, 'Revoke')).toHaveAttribute('aria-pressed', 'true');
  await expectAccessible(page);
  await button(page, 'Close review').click();
  await expect(dialog).toContainText('Dalia Chaudhry loses');
  await button(dialog, 'Close review').click();

  const report = page.getByRole('table', { name: 'Grants and verdicts' });
  await expect(report.getByRole('row', { name: /Revoke/ })).toContainText(/Dalia.*Ana Abara.*No/s);
  await expectAccessible(page);
  const [review] = server.cli(['review', 'list', '--search', 'Technicians']).items;
  expect(review).toMatchObject({ revoked: 1, undecided: 0, closed_by: { name: 'Ana Abara' } });
  await page.emulateMedia({ media: 'print' });
  await expect(page.getByRole('complementary', { name: 'Sidebar' })).toBeHidden();
  await expect(report.getByRole('row')).toHaveCount(review.grants + 1);
  const bottom = await report.evaluate((table) => table.getBoundingClientRect().bottom + scrollY);
  expect(await page.evaluate(() => document.documentElement.scrollHeight)).toBeGreaterThanOrEqual(
    Math.floor(bottom),
  );
});

test('unsaved edits of a role are still there after a look at another screen', async ({
  page,
  open,
}) => {
  await open('/roles/help_desk');
  await page.getByLabel('Name', { exact: true }).fill('Front Desk');
  await page.getByRole('navigation', { name: 'Main' }).getByText('Groups').click();
  await expect(page.getByRole('heading', { name: 'Groups' })).toBeVisible();
  await page.goBack();
  await expect(page.getByLabel('Name', { exact: true })).toHaveValue('Front Desk');
});
