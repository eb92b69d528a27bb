import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { OWNER, PASSWORD, program } from '../fixtures';
import { createDirectory, dropFile, expect, test } from './fixtures';

const DESKTOP = program('rolebook-desktop');

/** Entra's bulk template, filled in, with one address given twice. */
const ENTRA = [
  'version:v1.0',
  'Name [displayName] Required,User name [userPrincipalName] Required,Initial password [passwordProfile] Required,Block sign in (Yes/No) [accountEnabled] Required',
  'Example: Some One,some.one@contoso.example,secret,No',
  'Ana Hall,ana.hall@example.test,first-secret,No',
  'Bo Hall,bo.hall@example.test,second-secret,No',
  'Cy Stone,cy.stone@example.test,third-secret,No',
  'Cyd Stone,cy.stone@example.test,fourth-secret,No',
].join('\r\n');

test('a new user imports people, gives access, and finds it all after a restart', async ({
  app,
  cli,
  scratch,
}) => {
  await app.start(DESKTOP);
  await createDirectory(app);

  writeFileSync(join(scratch, 'entra.csv'), ENTRA);
  await dropFile(app, join(scratch, 'entra.csv'));
  await app.click('Skip the 1 row with errors');
  expect(cli(['user', 'list']).total).toBe(1);
  await app.click('Import 3 people');
  await app.shows('Imported 3 people');

  for (const name of ['Berlin', 'Oslo']) {
    await app.click('Projects');
    await app.click('New project');
    await app.type('Name', name);
    await app.click('Create project');
    await app.dialogCloses();
  }

  await app.click('People');
  await app.click('Select Ana Hall');
  await app.click('Select Bo Hall');
  await app.click('Give access');
  await app.pick('Role', 'Project Editor');
  await app.pick('Projects', 'Berlin');
  await app.shows(/2 people gain view and edit on Berlin/);
  await app.click('Give access');
  await app.dialogCloses();

  await app.go(`/people/${cli(['user', 'show', 'bo.hall@example.test']).id}`);
  await app.click('More actions');
  await app.click('Suspend');
  await app.shows(/Suspend Bo Hall\?/);
  await app.click('Suspend');
  await app.shows('Suspended Bo Hall');

  await app.stop();
  await app.start(DESKTOP);
  await app.click('People');
  await app.shows(/Bo Hall[^]*Suspended/);
  const allowed = (who: string, project: string) =>
    cli(['check', `${who}@example.test`, 'rolebook/project:read', '--project', project], {
      statuses: [0, 1],
    }).allowed;
  expect(allowed('ana.hall', 'berlin')).toBe(true);
  expect(allowed('ana.hall', 'oslo')).toBe(false);
  expect(allowed('bo.hall', 'berlin')).toBe(false);
  expect(allowed('cy.stone', 'berlin')).toBe(false);

  cli(['user', 'create', '--email', 'dee@example.test', '--name', 'Dee From The Terminal']);
  await app.shows('Dee From The Terminal');

  await app.click('Signed in as');
  await app.click('Sign out');
  await app.shows('Sign in to Acme');
  await app.stop();
  await app.start(DESKTOP);
  await app.shows('Sign in to Acme');

  const logs = join(scratch, 'state/rolebook/logs');
  const logged = readdirSync(logs).map((name) => readFileSync(join(logs, name), 'utf8'));
  expect(logged.join()).toContain('started');
  expect(logged.join()).not.toMatch(new RegExp(`${PASSWORD}|first-secret|eyJ`));
});

test('the window manages a server, and shows what others change there', async ({ app, server }) => {
  const login = 'ana.abara@fernhill.example';
  server.cli(['recover', login, '--password-stdin'], { input: PASSWORD });
  await app.start(DESKTOP);
  await app.click('Connect to a server');
  await app.type('Server address', server.url);
  await app.click('Connect');
  await app.type('E-mail or username', login);
  await app.type('Password', PASSWORD);
  await app.click('Sign in');

  await app.click('Projects');
  await app.click('New project');
  await app.type('Name', 'Riga');
  await app.click('Create project');
  await app.dialogCloses();
  expect(server.cli(['project', 'show', 'riga']).name).toBe('Riga');

  await app.click('Projects');
  server.cli(['project', 'create', 'aalborg', '--name', 'Aalborg']);
  await app.shows('Aalborg');
});

test('a file that is not a directory is refused by name and left as it was', async ({
  app,
  scratch,
}) => {
  const file = join(scratch, 'notes.db');
  writeFileSync(file, `Only some notes for ${OWNER}.`);
  await app.start(DESKTOP, [file]);
  await app.shows(/notes\.db is not/);
  expect(readFileSync(file, 'utf8')).toBe(`Only some notes for ${OWNER}.`);
});

test('the demo opens on every screen, and the page can reach nothing else', async ({ app }) => {
  await app.start(DESKTOP);
  await app.click('Explore a demo');
  await app.shows('Everything here is made up');
  const screens = 'People Groups Projects Roles Access Bots Requests Reviews History Settings';
  for (const screen of screens.split(' ')) {
    await app.click(screen);
    const heading = () => app.run(() => document.querySelector('h1')?.innerText.toLowerCase());
    await expect.poll(heading).toContain(screen.toLowerCase());
    await expect.poll(() => app.text()).not.toContain('Loading…');
    expect(await app.run(() => document.querySelector('[role=alert]')?.textContent)).toBeFalsy();
  }

  const blocked = await app.run(
    () =>
      new Promise((resolve) => {
        document.addEventListener('securitypolicyviolation', (event) =>
          resolve(event.effectiveDirective),
        );
        fetch('http://127.0.0.1:1/').catch(() => 'as expected');
      }),
  );
  expect(blocked).toBe('connect-src');
});
