import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { sandbox } from '../support/sandbox.js';

const schema = JSON.parse(readFileSync('schema/pom.schema.json', 'utf8'));

/** Every key that the schema describes itself, by its pointer. */
function* keys(node, pointer = '#') {
  for (const [name, child] of Object.entries(typeof node === 'object' ? node : {})) {
    if (name === 'examples') continue;
    if (
      pointer.endsWith('/properties') &&
      !pointer.endsWith('/properties/properties') &&
      !child.$ref?.includes('/properties/')
    )
      yield [`${pointer}/${name}`, child];
    yield* keys(child, `${pointer}/${name}`);
  }
}

test('every key has a description and an example that is valid', () => {
  const ajv = new Ajv({ allowUnionTypes: true }).addSchema(schema, 'pom');
  const all = [...keys(schema)];
  expect(all.length).toBeGreaterThan(100);
  for (const [pointer, { description, examples }] of all) {
    expect(description ?? '', pointer).toMatch(/\w/);
    expect(ajv.validate(`pom${pointer}`, examples[0]), `${pointer}: ${ajv.errorsText()}`).toBe(true);
  }
});

test('"deployer schema" prints it', async () => {
  expect(JSON.parse((await sandbox().succeed('schema')).stdout)).toEqual(schema);
});
