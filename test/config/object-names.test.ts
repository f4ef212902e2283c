import { describe, expect, test } from 'vitest';
import { jar, LOCAL_SPEC, library } from '../support/sandbox.js';

// Every JavaScript object inherits members such as `constructor`. A user's name must never be mistaken for one.

const IVY = 'specs: [{type: ivy, repositoryUrl: repo, ';
const SERVER = 'specs: [{type: maven, repositoryUrl: "https://127.0.0.1:1", auth: ';

const CASES: [what: string, yaml: string, command: string, files?: Record<string, string | Uint8Array>][] = [
  ['a secret', `${SERVER}{user: me, password: secret(NAME)}}]`, 'deployAll'],
  ['a secret from -P', `${LOCAL_SPEC}signing: {key: secret(NAME)}`, 'deployAll -PNAME=no-key-at-all'],
  ['a variable', `${LOCAL_SPEC}description: \${env.NAME:-a} \${property.NAME:-b} \${NAME}`, 'deployAll'],
  [
    'a variable in settings.xml',
    `${SERVER}{serverId: NAME}}]`,
    'deployAll',
    {
      '~/.m2/settings.xml':
        '<settings><servers><server><id>NAME</id><username>me</username><password>${env.NAME}</password></server></servers></settings>',
    },
  ],
  ['a property', `${LOCAL_SPEC}properties: {NAME: a}`, 'deployAll'],
  ['a property of two layers', `${LOCAL_SPEC}properties: {other: a}`, 'deployAll --set properties.NAME=b'],
  ['a key', `${LOCAL_SPEC}NAME: a`, 'deployAll'],
  ['a --set path', LOCAL_SPEC, 'deployAll --set NAME.a=b'],
  ['a --set key', LOCAL_SPEC, 'deployAll --set scm.NAME=b'],
  ['a --set entry', LOCAL_SPEC, 'deployAll --set specs.NAME.directory=b'],
  ['a licence', `${LOCAL_SPEC}licenses: [NAME]`, 'deployAll'],
  ['a variant', `${LOCAL_SPEC}variantMode: artifactId\n---\nvariant: NAME`, 'deployAll --variant NAME'],
  ['a spec', 'specs: [{type: local, name: NAME, directory: repo}]', 'print-effective-pom --spec NAME'],
  ['a type of spec', 'specs: [{type: NAME}]', 'deployAll'],
  ['a scope', `${LOCAL_SPEC}dependencies: [{group: g, artifactId: a, version: 1, scope: NAME}]`, 'deployAll'],
  ['a type', `${LOCAL_SPEC}dependencies: [{group: NAME, artifactId: NAME, version: 1, type: NAME}]`, 'deployAll'],
  ['a packaging', `${LOCAL_SPEC}packaging: NAME`, 'deployAll'],
  ['a version', LOCAL_SPEC, 'deployAll --set version=1-NAME'],
  [
    'a module',
    `${LOCAL_SPEC}modules: [NAME]`,
    'deployAll --module NAME',
    { 'NAME/pom.yaml': 'artifactId: NAME', 'NAME/build/libs/NAME.jar': jar() },
  ],
  [
    'an extension',
    `${LOCAL_SPEC}content: {extras: [{file: a.NAME, classifier: NAME}]}`,
    'deployAll',
    { 'a.NAME': 'text' },
  ],
  [
    'a token of an Ivy pattern',
    `${IVY}layout: {artifact: "[module]/[revision]/[NAME]/[artifact].[ext]"}}]`,
    'deployAll',
  ],
  ['an Ivy configuration', `${IVY}configurations: {NAME: {extends: [runtime]}}}]`, 'deployAll'],
  ['an Ivy attribute', `${IVY}extraAttributes: {NAME: a}}]`, 'deployAll'],
  ['a task', LOCAL_SPEC, 'NAME'],
  ['a release step', `${LOCAL_SPEC}release: {steps: [NAME]}`, 'check'],
];

/** What a command says and publishes, with `NAME` in place of the name. */
async function outcomeWith(name: string, [, yaml, command, files = {}]: (typeof CASES)[number]) {
  const named = (text: string) => text.replaceAll('NAME', name);
  const entries = Object.entries(files).map(([path, text]) => [
    named(path),
    typeof text === 'string' ? named(text) : text,
  ]);
  const project = library(named(yaml), Object.fromEntries(entries));
  const { code, output } = await project.run(named(command));
  const descriptors = project.list('repo').filter((path) => /\.pom$|ivy[^/]*\.xml$/.test(path));
  return [`exit ${code}`, ...(output.match(/\[[a-z]+(-[a-z]+)*\]$/gm) ?? []), output.includes(name)]
    .concat(descriptors.map((path) => project.read(`repo/${path}`).replace(/publication="\d+"/, '')))
    .concat(
      project
        .list('repo')
        .map((path) => path.replaceAll(name, 'NAME'))
        .sort(),
    )
    .join('\n')
    .replaceAll(name, 'NAME');
}

test.each(CASES)('"constructor" as %s is a name like any other', async (...example) => {
  const [special, ordinary] = await Promise.all(
    ['constructor', 'conservator'].map((name) => outcomeWith(name, example)),
  );
  expect(special).toBe(ordinary);
});

describe('"__proto__"', () => {
  test('is a secret like any other', async () => {
    const project = library(`${SERVER}{user: me, password: secret(__proto__)}}]`);
    expect(await project.refuse('deployAll')).toContain('The secret __proto__ is not set.');
  });

  test.each(['__proto__.name', 'scm.__proto__', 'properties.__proto__'])('is refused in --set %s', async (path) => {
    expect(await library(LOCAL_SPEC).refuse(`deployAll --set ${path}=a`)).toContain('__proto__');
  });
});

test('a map is merged as a map, even if its key is also the name of a list', async () => {
  const project = library(`${IVY}configurations: {tags: {extends: [runtime]}}}]`);
  const { specs } = await project.pom('--set specs.ivy.configurations={"tags":{"visibility":"private"}}');
  expect(specs[0].configurations.tags).toEqual({ extends: ['runtime'], visibility: 'private' });
});
