import type { Page } from '@playwright/test';
import { readFileSync } from 'node:fs';
import { expect, expectAccessible, test } from './fixtures';

const button = (page: Page, name: string) => page.getByRole('button', { name, exact: true });

test('a change is found, read with its before and after, exported and undone', async ({
  page,
  open,
  server,
}) => {
  server.cli(['user', 'create', '--email', 'zed@x.test', '--name', 'Zed Quill']);
  const { revision, summary } = server.cli(['user', 'update', 'zed@x.test', '--name', 'Zed Marsh']);
  await open('/history');
  await page.getByRole('combobox', { name: 'About' }).fill('zed');
  await page.getByRole('option', { name: 'Zed Marsh' }).click();
  await expect(page.getByText('2 changes', { exact: true })).toBeVisible();
  await page.reload();
  await expect(page.getByRole('combobox', { name: 'About' })).toHaveValue('Zed Marsh');
  await expectAccessible(page);

  const download = page.waitForEvent('download');
  await button(page, 'Export').click();
  await page.getByRole('menuitem', { name: 'CSV' }).click();
  const exported = readFileSync(await (await download).path(), 'utf8');
  expect(exported).toContain('Zed Marsh');
  expect(exported).not.toContain('Ana Abara');

  await page.getByRole('link', { name: summary }).click();
  const panel = page.getByRole('dialog', { name: `Change ${revision}` });
  await expect(panel.getByRole('deletion')).toHaveText('Zed Quill');
  await expect(panel.getByRole('insertion')).toHaveText('Zed Marsh');
  await expectAccessible(page);

  await panel.getByRole('button', { name: 'Undo' }).click();
  await page
    .getByRole('dialog', { name: 'Undo this change?' })
    .getByRole('button', { name: 'Undo' })
    .click();
  await expect(panel).toContainText('This was undone');
  expect(server.cli(['user', 'show', 'zed@x.test']).name).toBe('Zed Quill');
});

test('admins see sign-ins, past access, and the difference since', async ({
  page,
  open,
  server,
}) => {
  server.cli(['user', 'suspend', 'hamza.farouk@fernhill.example']);
  await open('/history?tab=activity');
  await expect(page.getByText('Ana Abara signed in').first()).toBeVisible();
  await expectAccessible(page);

  await page.getByRole('tab', { name: 'As of' }).click();
  await button(page, 'A week ago').click();
  await page.getByLabel('Search people').fill('hamza.farouk@');
  await expect(page.getByRole('status').filter({ hasText: /^1 person on/ })).toBeVisible();
  await expect(page.getByRole('row', { name: 'Hamza Farouk' })).toContainText('Active');
  await expectAccessible(page);

  await page.getByRole('radio', { name: 'Between dates' }).click();
  await button(page, 'A week ago').click();
  await expect(page.getByText(/Hamza Farouk loses/).first()).toBeVisible();
  await expectAccessible(page);
});

test('history verifies against its own checkpoint and no other', async ({ page, open, server }) => {
  await open('/history?tab=verify');
  const { checkpoint, revision } = server.cli(['history', 'checkpoint']);
  await button(page, 'Make a checkpoint').click();
  const download = page.waitForEvent('download');
  await button(page, 'Save as a file').click();
  expect(readFileSync(await (await download).path(), 'utf8').trim()).toBe(checkpoint);

  await page.getByLabel('Earlier checkpoint').fill(checkpoint);
  await button(page, 'Verify now').click();
  await expect(page.getByText('It holds your checkpoint.')).toBeVisible();

  await page.getByLabel('Earlier checkpoint').fill(`${revision}:${'0'.repeat(64)}`);
  await button(page, 'Verify now').click();
  await expect(page.getByRole('list', { name: 'Faults' })).toContainText('Checkpoint differs');
  await expectAccessible(page);
});

test('findings are remedied from the overview', async ({ page, open, server }) => {
  const found = (wanted: string) =>
    server.cli(['overview']).findings.find(({ kind }: { kind: string }) => kind === wanted);
  await open('/overview');
  await expect(page.getByRole('img', { name: 'Bar chart' })).toBeVisible();
  await expectAccessible(page);

  const [spared, ...others] = found('dormant_accounts').subjects;
  const dialog = page.getByRole('dialog');
  await button(page, 'Suspend them').click();
  await dialog.getByLabel(spared.name).uncheck();
  await expect(dialog.getByRole('region', { name: 'Effect on access' })).toBeVisible();
  await expectAccessible(page);
  await button(page, `Suspend ${others.length} people`).click();
  await expect(dialog).toBeHidden();
  expect(found('dormant_accounts').subjects).toEqual([spared]);

  for (const [kind, remedy, confirmation] of [
    ['unused_keys', 'Revoke it', 'Revoke key'],
    ['stale_grants', 'Remove them', 'Remove grants'],
  ] as const) {
    await button(page, remedy).click();
    await expect(dialog).toContainText(found(kind).subjects[0].name);
    await button(page, confirmation).click();
    await expect(dialog).toBeHidden();
    expect(found(kind)).toBeUndefined();
  }
});

test('a member sees their own access, and an auditor only the changes', async ({ page, open }) => {
  await open('/overview', 'Member');
  await expect(page.getByRole('link', { name: 'Request access' })).toHaveAttribute(
    'href',
    '#/requests?new=1',
  );
  await expect(page.getByRole('heading', { name: 'Your access' })).toBeVisible();
  await expect(page.getByRole('heading', { name: 'Recent changes' })).toHaveCount(0);
  await expectAccessible(page);

  await open('/history?tab=verify', 'Auditor');
  await expect(page.getByRole('tab')).toHaveText(['Changes']);
});

test('undo is offered only where it can work', async ({ page, open, server }) => {
  const who = 'hamza.farouk@fernhill.example';
  const first = server.cli(['user', 'suspend', who]).revision;
  const second = server.cli(['user', 'activate', who]).revision;
  await open(`/history/${first}`);
  const undo = page.getByRole('dialog').getByRole('button', { name: 'Undo' });
  await expect(undo).toBeDisabled();
  await expect(undo).toHaveAccessibleDescription(/Later changes touched the same things/);
  server.cli(['undo', String(second)]);
  await expect(undo).toBeEnabled();

  // Undoing the making of a key revokes it, which cannot be undone in turn.
  const key = server.cli(['key', 'create', 'mirela.dahl@fernhill.example', '--name', 'script']);
  await open(`/history/${key.revision}`);
  await undo.click();
  await page
    .getByRole('dialog', { name: 'Undo this change?' })
    .getByRole('button', { name: 'Undo' })
    .click();
  await expect(page.locator('.toast')).toContainText('Revoked');
  await expect(page.locator('.toast').getByRole('button', { name: 'Undo' })).toHaveCount(0);
});
