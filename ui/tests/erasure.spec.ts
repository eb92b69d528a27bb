import type { Page } from '@playwright/test';
import { expect, expectAccessible, type Server, test } from './fixtures';

const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });
const backups = (server: Server): string[] =>
  server.cli(['backups', 'list']).items.map(({ name }: { name: string }) => name);

test.use({ data: 'empty' });

test('the people of an undone import are erased, and then the backups that hold them', async ({
  page,
  open,
  server,
}) => {
  const file = 'email,name\none@zyx.test,Zyx One\ntwo@zyx.test,Zyx Two';
  const { revision } = server.cli(['import', '-'], { input: file });
  server.cli(['backups', 'replace']);
  await open(`/history/${revision}`);
  const panel = page.getByRole('dialog', { name: `Change ${revision}` });
  await expect(panel).toContainText('Zyx One');
  await expect(button(page, 'Erase them…')).toHaveCount(0);

  server.cli(['undo', String(revision)]);
  await expect(button(page, 'Erase them…')).toBeVisible();
  await expectAccessible(page);
  await button(page, 'Erase them…').click();
  await expect(page.getByText(/automatic backups? may still hold this data/)).toBeVisible();
  await button(page, 'Erase for good').click();
  const left = page.getByRole('dialog', { name: 'Erased, but copies may be left' });
  await expect(left).toContainText('Exports, and backups that were saved elsewhere');
  await expect(page.locator('.toast')).toHaveText('Erased the data of 2 people.');
  await expectAccessible(page);

  const earlier = backups(server);
  await button(page, 'Replace automatic backups…').click();
  await button(page, 'Replace backups').click();
  await expect(page.getByText('by one of the present state')).toBeVisible();
  expect(earlier).not.toContain(backups(server)[0]);
  await expect(panel).not.toContainText('Zyx');
  await expect(button(page, 'Erase them…')).toHaveCount(0);
});

test('automatic backups are replaced only after a confirmation', async ({ page, open, server }) => {
  server.cli(['backups', 'replace']);
  await open('/settings/backups');
  await expect(page.getByRole('row', { name: 'Daily' }).first()).toBeVisible();
  const earlier = backups(server);
  await expectAccessible(page);
  await button(page, 'Replace automatic backups').click();
  await expect(page.getByRole('dialog')).toContainText('This cannot be undone.');
  await expectAccessible(page);
  expect(backups(server)).toEqual(earlier);
  await button(page, 'Replace backups').click();
  await expect(page.getByRole('dialog')).toHaveCount(0);
  expect(backups(server)).toHaveLength(1);
  expect(earlier).not.toContain(backups(server)[0]);
});
