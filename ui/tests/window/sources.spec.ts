import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { program } from '../fixtures';
import { createDirectory, dropFile, expect, test } from './fixtures';

const DESKTOP = program('rolebook-desktop');

const STAFF = Array.from({ length: 10 }, (_, n) => `E${n},p${n}@example.test,Person ${n},Crew`);

test('the monthly list brings joiners and leavers, and a cut-off one is stopped', async ({
  app,
  cli,
  scratch,
}) => {
  const status = (who: string) => cli(['user', 'show', `${who}@example.test`]).status;
  async function drop(name: string, rows: string[]) {
    writeFileSync(join(scratch, name), ['external_id,email,name,groups', ...rows].join('\n'));
    await dropFile(app, join(scratch, name));
    await app.click('Named source');
    await app.click('This is the whole list');
  }

  await app.start(DESKTOP);
  await createDirectory(app);
  await drop('january.csv', STAFF);
  await app.type('Name of the source', 'hr');
  await app.click('Import 10 people');
  await app.shows('Imported 10 people');

  await drop('cut-off.csv', STAFF.slice(0, 2));
  await app.shows('This takes access from 8 people');
  await app.click('Start again');
  expect(status('p9')).toBe('active');

  await drop('february.csv', [...STAFF.slice(0, 9), 'E10,joiner@example.test,Jo Joiner,Crew']);
  await app.shows(/Leavers[^]*Person 9/);
  await app.click('Import 1 person');
  await app.shows('1 person has left.');
  expect(['p0', 'p9', 'joiner'].map(status)).toEqual(['active', 'inactive', 'active']);
  expect(cli(['source', 'list']).items).toMatchObject([{ name: 'hr', people: 11 }]);
});
