// Turns the output of `describe-api ui`, on standard input, into src/api/generated.ts, on standard output.
import process from 'node:process';
import { text } from 'node:stream/consumers';
import { compile } from 'json-schema-to-typescript';
import { format, resolveConfig } from 'prettier';

const input = (await text(process.stdin)).replaceAll('#/components/schemas/', '#/definitions/');
// A description beside a reference would make the generator copy the type under a new name.
// The limits of inputs are the server's to check, and would only be noise in the types.
const { schemas, routes } = JSON.parse(input, (key, value) => {
  if (key === 'maxItems') return undefined;
  const isAnyJson = value?.maxProperties && !value.type;
  if (isAnyJson) return true;
  return value?.$ref ? { $ref: value.$ref } : value;
});
const { Operations, ...definitions } = schemas;

const types = await compile({ ...Operations, definitions }, 'Operations', {
  additionalProperties: false,
  bannerComment: '// Generated from the operation table by scripts/generate. Do not edit.',
  format: false,
  unreachableDefinitions: true,
});
const tidy = types
  .replaceAll(/^.*(This interface was referenced by|via the .definition.).*\n/gm, '')
  .replaceAll(/\/\*\*\s*\*\/\n/g, '');
const source = `${tidy.replaceAll(/(input: |interface Nothing )\{\s*\}/g, (_, start) =>
  start === 'input: ' ? 'input: Record<string, never>' : 'type Nothing = Record<never, never>;',
)}
/** Each operation's method, and its path under /api/v1. */
export const routes = ${JSON.stringify(routes)} as const;
`;
const filepath = 'src/api/generated.ts';
process.stdout.write(await format(source, { ...(await resolveConfig(filepath)), filepath }));
