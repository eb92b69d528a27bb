import type { Page } from '@playwright/test';
import type { Holding } from '../src/api/generated';
import { expect, expectAccessible, test, type Server } from './fixtures';

test.use({ data: 'empty' });

const UMA = 'uma@example.test';
const ELI = 'eli@example.test';

const dialog = (page: Page) => page.locator('dialog');
const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const row = (page: Page, name: string) => page.getByRole('row', { name });
const option = (page: Page, name: string) => dialog(page).getByRole('option', { name });
const effect = (page: Page) => page.getByRole('region', { name: 'Effect on access' });

async function submit(page: Page, name: string) {
  await dialog(page).getByRole('button', { name, exact: true }).click();
  await expect(dialog(page)).toBeHidden();
}

/** The file "hr" gives Uma and Eli their fields, and puts Uma in Crew. */
function importStaff(server: Server) {
  const input = `external_id,email,name,department,groups
1,${UMA},Uma Rao,Sales,Crew
2,${ELI},Eli Stone,Legal,`;
  server.cli(['import', '-', '--source', 'hr'], { input });
}

test('groups nest, and an explanation passes through each', async ({ page, open, server }) => {
  importStaff(server);
  const staff = server.cli(['group', 'create', 'Staff']);
  const company = server.cli(['group', 'create', 'Company']);
  server.cli(['grant', 'add', 'group:Company', 'account_admin']);

  await open(`/groups/${staff.id}?tab=part-of`);
  await expect(page.getByText('It is in no other group.')).toBeVisible();
  await button(page, 'Add to group').click();
  await dialog(page).getByRole('combobox').fill('comp');
  await option(page, 'Company').click();
  await submit(page, 'Add');
  await expect(page.getByRole('link', { name: 'Company' })).toBeVisible();
  await expectAccessible(page);

  await page.getByRole('tab', { name: 'Members' }).click();
  await button(page, 'Add groups').click();
  await dialog(page).getByRole('combobox').fill('comp');
  await option(page, 'Company').click();
  await expect(dialog(page).getByRole('alert')).toContainText('cannot nest in a loop');
  await dialog(page).getByRole('button', { name: 'Remove Company' }).click();
  await dialog(page).getByRole('combobox').fill('crew');
  await option(page, 'Crew').click();
  await expect(effect(page)).toContainText('Uma Rao gains');
  await expectAccessible(page);
  await submit(page, 'Add');
  await expect(row(page, 'Crew')).toContainText('By hand');
  await expect(row(page, UMA)).toBeHidden();
  await expectAccessible(page);
  await page.getByRole('radio', { name: 'Everyone' }).click();
  await expect(row(page, UMA)).toContainText('Crew');
  await expectAccessible(page);

  await open(`/access/explain?who=${UMA}&permission=rolebook/user:read`);
  await expect(page.getByRole('group', { name: 'Path 1' }).getByRole('listitem')).toContainText([
    'Uma Rao',
    'Crew',
    'Staff',
    'Company',
    'Account Admin',
  ]);

  await open(`/groups/${company.id}`);
  await button(page, 'Remove Staff').click();
  await expect(effect(page)).toContainText('Uma Rao loses');
  await submit(page, 'Remove');
  await expect(page.getByText('No members yet')).toBeVisible();
  await button(page, 'Undo').click();
  await submit(page, 'Undo');
  await expect(row(page, 'Staff')).toBeVisible();
});

test('a rule shows who matches, and leaves no members to change', async ({
  page,
  open,
  server,
}) => {
  importStaff(server);
  const matches = page.getByRole('region', { name: 'Who matches' });
  const condition = page.getByRole('group', { name: 'Condition 1' });
  await open('/groups?new=1');
  await dialog(page).getByLabel('Name').fill('Sellers');
  await page.getByRole('radio', { name: 'By a rule' }).check();
  await expect(button(page, 'Create group')).toBeDisabled();
  await condition.getByLabel('Field').fill('phone');
  await condition.getByLabel('Value').fill('sales');
  await expect(matches).toContainText('People edit their own phone');
  await condition.getByLabel('Field').fill('department');
  await expect(matches).toContainText('Nobody matches');
  await condition.getByLabel('Value').fill('Sales');
  await expect(matches).toContainText(/1 person matches\s*Uma Rao/);
  await expectAccessible(page);
  await submit(page, 'Create group');

  await expect(row(page, UMA)).toContainText('By its rule');
  for (const name of ['Add people', 'Add groups', 'Remove Uma Rao'])
    await expect(button(page, name)).toHaveAccessibleDescription(/Its rule decides/);
  await expectAccessible(page);

  await button(page, 'Edit rule').click();
  await expect(button(page, 'Save')).toBeDisabled();
  await condition.getByLabel('Operator').selectOption('in');
  await button(page, 'Add value').click();
  await condition.getByRole('textbox', { name: 'Value 2' }).fill('Legal');
  await expect(matches).toContainText('2 people match');
  await submit(page, 'Save');
  await expect(row(page, ELI)).toBeVisible();

  await open('/groups');
  await expect(row(page, 'Sellers')).toContainText('Rule');
  await expect(row(page, 'Crew')).toContainText('From hr');
  await expectAccessible(page);

  await open(`/people/${ELI}?tab=access`);
  await expect(button(page, 'Remove from Sellers')).toBeDisabled();
  await button(page, 'Add to group').click();
  await dialog(page).getByRole('combobox').fill('sell');
  await expect(option(page, 'Sellers')).toBeDisabled();

  await open('/groups/Sellers');
  await button(page, 'Edit').click();
  await page.getByRole('radio', { name: 'Chosen by hand' }).check();
  await expect(dialog(page)).toContainText('Without its rule the group is empty');
  await submit(page, 'Save');
  expect(server.cli(['group', 'show', 'Sellers'])).toMatchObject({ where: [], member_count: 0 });
});

test('a long list of members loads as it scrolls', async ({ page, open, server }) => {
  const rows = Array.from({ length: 120 }, (_, index) => `p${100 + index}@example.test,Crew`);
  server.cli(['import', '-'], { input: ['email,groups', ...rows].join('\n') });
  await open('/groups/Crew');
  await row(page, 'p100@').hover();
  await expect(async () => {
    await page.mouse.wheel(0, 5000);
    await expect(row(page, 'p219@')).toBeVisible({ timeout: 500 });
  }).toPass();
});

test('a person shows what a source gave, and is unlinked and linked', async ({
  page,
  open,
  server,
}) => {
  importStaff(server);
  server.cli(['group', 'create', 'Staff']);
  server.cli(['group', 'add', 'Staff', 'group:Crew']);
  const place = (name: string) =>
    page.getByRole('listitem').filter({ has: page.getByRole('link', { name }) });
  const links = page.getByRole('list', { name: 'Links of Uma Rao' });

  await open(`/people/${UMA}?tab=access`);
  await expect(place('Crew')).toContainText('From hr (file)');
  await expect(place('Staff')).toContainText('Through Crew');
  await expect(button(page, 'Remove from Staff')).toBeDisabled();
  await expectAccessible(page);
  await button(page, 'Remove from Crew').click();
  await expect(dialog(page)).toContainText('will put them back');
  await submit(page, 'Cancel');

  await page.getByRole('tab', { name: 'Profile' }).click();
  await expect(page.getByRole('definition').filter({ hasText: 'Sales' })).toContainText('from hr');
  await expect(links).toContainText('Known as 1');
  await expectAccessible(page);
  await button(page, 'Edit').click();
  const department = dialog(page).getByLabel('Department');
  await expect(department).toHaveAccessibleDescription('From hr (file).');
  await department.fill('Legal');
  await expect(department).toHaveAccessibleDescription(/will overwrite this at its next import/);
  await expectAccessible(page);
  await submit(page, 'Cancel');

  await button(page, 'Remove the link to hr').click();
  await dialog(page).getByLabel('Keep the roles and groups').check();
  await expectAccessible(page);
  await submit(page, 'Remove link');
  await expect(links).toBeHidden();
  expect(server.cli(['user', 'show', UMA]).group_places[0]).toMatchObject({ by_hand: true });

  await button(page, 'Add link').click();
  await dialog(page).getByLabel('Source').selectOption({ label: 'hr (file)' });
  await dialog(page).getByLabel('Their id there').fill('2');
  await expect(dialog(page).getByRole('alert')).toContainText('knows Eli Stone by this id');
  await expectAccessible(page);
  await dialog(page).getByLabel('Their id there').fill('7');
  await submit(page, 'Add link');
  await expect(links).toContainText('Known as 7');
});

test('a grant names its source, which decides its end', async ({ page, open, server }) => {
  const input = `email,role\n${UMA},account_admin`;
  server.cli(['import', '-', '--source', 'hr'], { input });
  await open(`/people/${UMA}?tab=access`);
  await expect(page.getByRole('list', { name: 'Roles of' })).toContainText('From hr (file)');
  await expect(page.getByRole('button', { name: 'Change the end' })).toHaveAccessibleDescription(
    /The source hr decides/,
  );
});

test('dates are read in the organisation’s time zone', async ({ page, open, server }) => {
  const zone = /time zone, America\/Los Angeles/;
  const uma = () => server.cli(['user', 'show', UMA]);
  server.cli(['org', 'update', '--time-zone', 'America/Los_Angeles']);
  await open('/people?new=1');
  await dialog(page).getByLabel('E-mail').fill(UMA);
  await page.getByRole('radio', { name: 'Not yet' }).check();
  const start = dialog(page).getByLabel('Starts on');
  await expect(start).toHaveAccessibleDescription(zone);
  await start.fill('2099-01-03');
  await expectAccessible(page);
  await submit(page, 'Add person');
  expect(uma().starts_at).toBe('2099-01-03T08:00:00.000Z');
  await expect(row(page, UMA)).toContainText('Starts in 2099');

  server.cli(['grant', 'add', UMA, 'project_viewer']);
  await open(`/people/${UMA}?tab=access`);
  await button(page, 'Change date').click();
  await expect(start).toHaveValue('2099-01-03');
  await button(page, 'Clear').click();
  await submit(page, 'Start now');
  expect(uma()).toMatchObject({ starts_at: null, status: 'active' });

  await page.getByRole('button', { name: 'Change the end' }).click();
  const end = dialog(page).getByLabel('Ends');
  // The clocks skip this hour there, and no February has this day.
  for (const text of ['2099-03-08 02:30', '2099-02-30']) {
    await end.fill(text);
    await expect(end).toHaveAttribute('aria-invalid', 'true');
  }
  await end.fill('2099-06-15');
  await submit(page, 'Save');
  expect(uma().access.map(({ until }: Holding) => until)).toEqual(['2099-06-16T06:59:59.000Z']);
  await expect(page.getByRole('list', { name: 'Roles of' })).toContainText('Until 15 Jun 2099');

  await open('/history');
  await expect(page.getByRole('search')).toContainText(zone);
  await page.getByLabel('From', { exact: true }).fill('2020-01-03');
  await expect
    .poll(() => decodeURIComponent(page.url()))
    .toContain('from=2020-01-03T08:00:00.000Z');
  await expectAccessible(page);

  server.cli(['org', 'update', '--time-zone', 'Europe/Berlin']);
  await expect(page.getByRole('search')).not.toContainText('time zone');
});
