import type { Page } from '@playwright/test';
import { copyFileSync, rmSync } from 'node:fs';
import { expect, expectAccessible, test, type Server } from './fixtures';

test.use({ data: 'empty' });

const dialog = (page: Page) => page.locator('dialog').last();
const submit = (page: Page, name: string) =>
  dialog(page).locator('footer').getByRole('button', { name, exact: true }).click();
const effect = (page: Page) => page.getByRole('region', { name: 'Effect on access' });

async function choose(page: Page, row: string, item: string) {
  await page.getByRole('button', { name: `Actions for ${row}` }).click();
  await page.getByRole('menuitem', { name: item }).click();
}

async function undo(page: Page) {
  await page.getByRole('button', { name: 'Undo' }).last().click();
  await submit(page, 'Undo');
}

/** The source hr gives `count` people a place in Crew and a role on alpha. */
function importStaff(server: Server, count: number) {
  const rows = Array.from(
    { length: count },
    (_, n) => `E${n},p${n}@x.test,Person ${n},Crew,project_viewer@alpha`,
  );
  server.cli(['import', '-', '--source', 'hr'], {
    input: ['external_id,email,name,groups,access', ...rows].join('\n'),
  });
}

/** Only a directory of format 1 can hold look-alikes. This one has a SCIM client and a provider too. */
async function useUpgraded(server: Server) {
  await server.stop();
  for (const suffix of ['-wal', '-shm', '.key']) rmSync(server.db + suffix, { force: true });
  copyFileSync('../tests/fixtures/format-1-sources.db', server.db);
  await server.start();
}

test('a source is removed with its access, or keeps it as given by hand', async ({
  page,
  open,
  server,
}) => {
  const person = () => server.cli(['user', 'show', 'p0@x.test']);
  await open('/settings/sources');
  await expect(page.getByText('No sources yet')).toBeVisible();
  await expectAccessible(page);
  importStaff(server, 3);
  const row = page.getByRole('row', { name: /^hr/ });
  await expect(row.getByRole('cell')).toHaveText([/hr\s*File/, '3', '1', '3', '3', '']);
  await expectAccessible(page);

  await choose(page, 'hr', 'Remove');
  await expect(effect(page)).toContainText('3 people lose view on alpha');
  await expectAccessible(page);
  await submit(page, 'Remove source');
  await expect(page.getByText('No sources yet')).toBeVisible();
  expect(person()).toMatchObject({ status: 'active', groups: [], access: [] });
  await undo(page);

  await choose(page, 'hr', 'Remove');
  await expect(effect(page)).toBeVisible();
  await page.getByLabel('Keep the roles and groups').check();
  await expect(dialog(page)).not.toContainText('lose view');
  await submit(page, 'Remove source');
  await expect(page.getByText('No sources yet')).toBeVisible();
  expect(person()).toMatchObject({ groups: ['Crew'], access: [{ given_by: null }] });
});

test('links are paged, searched, added and removed', async ({ page, open, server }) => {
  importStaff(server, 60);
  server.cli(['user', 'create', '--email', 'uma@x.test', '--name', 'Uma Rao']);
  await open('/settings/sources');
  await page.getByRole('link', { name: 'hr', exact: true }).click();
  const links = page.getByRole('list', { name: 'Links' }).getByRole('listitem');
  await expect(links).toHaveCount(50);
  await page.getByRole('button', { name: 'Show more' }).click();
  await expect(links).toHaveCount(60);
  await page.getByLabel('Search links').fill('uma');
  await expect(page.getByText('No links match')).toBeVisible();

  await page.getByRole('button', { name: 'Add link' }).click();
  await page.getByRole('combobox', { name: 'Person' }).fill('uma');
  await page.getByRole('option', { name: /Uma Rao/ }).click();
  await page.getByLabel('Id at the source').fill('E7');
  await expect(dialog(page).getByRole('alert')).toContainText('hr knows Person 7 by this id');
  await expectAccessible(page);
  await page.getByLabel('Id at the source').fill('U1');
  await submit(page, 'Add link');
  await expect(links).toHaveText([/Uma Rao\s*U1/]);

  await page.getByLabel('Search links').fill('E42');
  await expect(links).toHaveText([/Person 42/]);
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Remove the link of Person 42' }).click();
  await expect(effect(page)).toContainText('Person 42 loses view on alpha');
  await submit(page, 'Remove link');
  await expect(page.getByText('No links match')).toBeVisible();
  expect(server.cli(['user', 'show', 'p42@x.test']).groups).toEqual([]);
});

test('open questions are answered or dismissed from the overview', async ({
  page,
  open,
  server,
}) => {
  importStaff(server, 3);
  server.cli(['import', '-', '--source', 'hr', '--skip-invalid'], {
    input: 'external_id,email,name\nN0,p0@x.test,Ada Back\nN1,p1@x.test,Bo New\nN2,p2@x.test,Cy',
  });
  // By keyboard, since the last answer's toast may lie over the button.
  const press = (question: string, name: string) =>
    page.getByRole('group', { name: question }).getByRole('button', { name }).press('Enter');
  await open('/overview');
  await page.getByRole('button', { name: 'Answer', exact: true }).click();
  const questions = page.getByRole('group', { name: /^Is / });
  await expect(questions).toHaveCount(3);
  await expectAccessible(page);

  await press('Ada Back', 'The same person');
  await expect(dialog(page)).toContainText('History will read');
  await expectAccessible(page);
  await submit(page, 'The same person');
  await expect(questions).toHaveCount(2);
  await press('Bo New', 'Someone else');
  await submit(page, 'Someone else');
  await expect(questions).toHaveCount(1);
  await press('Cy', 'Dismiss');
  await submit(page, 'Dismiss question');
  await expect(page.getByText('No questions are open')).toBeVisible();
  expect(server.cli(['link', 'list']).items).toMatchObject([
    { person: { name: 'Ada Back' }, external_id: 'N0' },
    { person: { name: 'Bo New' }, external_id: 'N1' },
    { person: { name: 'Person 1' }, external_id: 'E1' },
    { person: { name: 'Person 2' }, external_id: 'E2' },
  ]);
  await undo(page);
  await expect(questions).toHaveCount(1);
});

test('look-alikes are spelled out, and lead to their records', async ({ page, open, server }) => {
  await useUpgraded(server);
  await open('/overview');
  const items = dialog(page).getByRole('listitem');
  await page.getByRole('button', { name: 'Change one of each pair' }).click();
  await expect(items).toHaveText([/max@müller\.test/, /max@xn--mller-kva\.test/]);
  await expectAccessible(page);
  await items.last().getByRole('link').click();
  await expect(page.getByRole('dialog', { name: 'max@xn--mller-kva.test' })).toBeVisible();
  await page.goBack();
  await submit(page, 'Close');

  await page.getByRole('button', { name: 'Rename one of each pair' }).click();
  await expect(items).toHaveCount(2);
  await expectAccessible(page);
  await items.filter({ hasText: 'U+' }).getByRole('link').click();
  await expect(page).toHaveURL(/#\/groups\/./);
});

test('a provider is removed, and its roles are kept by hand', async ({ page, open, server }) => {
  await useUpgraded(server);
  await open('/settings/sources');
  await expect(page.getByRole('row')).toHaveText([/Source/, /SCIM client/, /Single sign-on/]);
  await page.getByRole('tab', { name: 'Sign-in' }).click();
  await choose(page, server.cli(['provider', 'list']).items[0].name, 'Remove');
  await expect(effect(page)).toContainText('sam@example.test loses');
  await expectAccessible(page);
  await page.getByLabel('Keep the roles and groups').check();
  await submit(page, 'Remove provider');
  await expect(page.getByText('No providers yet')).toBeVisible();
  expect(server.cli(['user', 'show', 'sam@example.test']).access).toMatchObject([
    { source: 'manual', given_by: null },
  ]);
});
