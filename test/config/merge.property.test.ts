import fc from 'fast-check';
import { expect, test } from 'vitest';
import { effectivePom } from '../../src/index.js';
import { COORDINATES, sandbox } from '../support/sandbox.js';

const SEEDED = { seed: 20261, numRuns: 150 };
const FILES = ['~/.gradle/pom.yaml', 'pom.yaml', 'core/pom.yaml'];

const word = fc.constantFrom('a', 'b', 'c', '1.10', 'no');
const maybeBlank = fc.option(fc.oneof(word, fc.constant(' ')), { nil: null });
const developer = fc.record(
  {
    id: fc.constantFrom('ada', 'bob', 'eve'),
    name: maybeBlank,
    email: maybeBlank,
    roles: fc.array(word, { maxLength: 2 }),
    remove: fc.boolean(),
  },
  { requiredKeys: ['id'] },
);
const fragment = fc.record(
  {
    description: maybeBlank,
    organization: fc.record({ name: maybeBlank, url: maybeBlank }, { requiredKeys: [] }),
    developers: fc.uniqueArray(developer, { selector: ({ id }) => id }),
    plugin: fc.record({ tags: fc.array(word, { minLength: 1, maxLength: 3 }).map((tags) => [...new Set(tags)]) }),
  },
  { requiredKeys: [] },
);
const threeFragments = fc.tuple(fragment, fragment, fragment);

/** Writes each layer's default and `qa` fragment, and gives the module's effective POM. */
function merger() {
  const project = sandbox();
  return async (defaults, variants) => {
    for (const [index, file] of FILES.entries()) {
      const own = { ...defaults[index], ...(index === 1 && { modules: ['core'] }) };
      project.write({
        [file]: `${JSON.stringify(own)}\n---\n${JSON.stringify({ ...variants[index], variant: 'qa' })}`,
      });
    }
    project.write({ 'base.yaml': COORDINATES });
    return (await effectivePom({ ...project.options, pomFiles: ['base.yaml'], module: 'core', variant: 'qa' })).pom;
  };
}

const lastGiven = (values) => values.findLast((value) => (typeof value === 'string' ? value.trim() : value));

test('a value is that of the strongest fragment that gives one', async () => {
  const merge = merger();
  const property = fc.asyncProperty(threeFragments, threeFragments, async (defaults, variants) => {
    const [pom, all] = [await merge(defaults, variants), [...defaults, ...variants]];
    expect(pom.description).toBe(lastGiven(all.map(({ description }) => description)));
    for (const key of ['name', 'url'])
      expect(pom.organization?.[key]).toBe(lastGiven(all.map(({ organization }) => organization?.[key])));
    expect(pom.plugin?.tags ?? []).toEqual([...new Set(all.toReversed().flatMap(({ plugin }) => plugin?.tags ?? []))]);
  });
  await fc.assert(property, SEEDED);
});

test('a keyed list merges entry by entry since the last removal, the stronger entries first', async () => {
  const merge = merger();
  const property = fc.asyncProperty(threeFragments, threeFragments, async (defaults, variants) => {
    const lists = [...defaults, ...variants].map(({ developers = [] }) => developers);
    const ids = new Set(
      lists
        .toReversed()
        .flat()
        .map(({ id }) => id),
    );
    const expected = [...ids].flatMap((id) => {
      const history = lists.flat().filter((entry) => entry.id === id);
      const live = history.slice(history.findLastIndex(({ remove }) => remove) + 1);
      const field = (key: string) => lastGiven(live.map((entry) => entry[key]));
      return live.length === 0 ? [] : [{ id, name: field('name'), email: field('email'), roles: field('roles') }];
    });
    expect((await merge(defaults, variants)).developers ?? []).toEqual(expected);
  });
  await fc.assert(property, SEEDED);
});

test('stating a fragment again changes nothing', async () => {
  const merge = merger();
  const property = fc.asyncProperty(fragment, async (one) => {
    expect(await merge([one, one, one], [one, {}, {}])).toEqual(await merge([one, {}, {}], [{}, {}, {}]));
  });
  await fc.assert(property, SEEDED);
});

test('each keyed list has its own key', async () => {
  const project = sandbox({
    '~/.gradle/pom.yaml': `
developers: [{id: ada, name: Ada, email: a@x}, {id: other, name: Bob}]
dependencies: [a:b:1, "a:b:1:tests", a:gone:1]
specs: [{type: local, retries: 1}, {type: local, name: two, signing: {key: secret(K), keyId: A}}]`,
    'pom.yaml': `${COORDINATES}
developers: [{name: Ada, url: u}, {id: bob, name: Bob}]
dependencies: [{group: a, artifactId: b, type: jar, version: 2}, {group: a, artifactId: gone, remove: true}]
specs: [{type: local, name: two, signing: {useGpg: true}}]`,
  });
  const pom = await project.pom();
  expect(pom.developers).toEqual([
    { id: 'ada', name: 'Ada', email: 'a@x', url: 'u' },
    { id: 'bob', name: 'Bob' },
    { id: 'other', name: 'Bob' },
  ]);
  expect(pom.dependencies.map(({ version, classifier }) => [version, classifier])).toEqual([
    ['2', undefined],
    ['1', 'tests'],
  ]);
  expect(pom.specs).toEqual([
    { type: 'local', name: 'two', signing: { keyId: 'A', useGpg: true } },
    { type: 'local', retries: 1 },
  ]);
});
