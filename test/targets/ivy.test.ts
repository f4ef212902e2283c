import { parseXml, XmlElement } from '@rgrove/parse-xml';
import { describe, expect, test } from 'vitest';
import { Diagnostics } from '../../src/core/diagnostics.js';
import { ivyDependencies } from '../../src/targets/ivy/dependencies.js';
import { mavenServer } from '../fakes/maven-server.js';
import { newKey } from '../support/keys.js';
import { jar, library, sandbox } from '../support/sandbox.js';

const DESCRIPTOR = 'repo/org.example/lib/1.0/ivy-1.0.xml';
const SOURCES = { 'build/libs/lib-sources.jar': jar('sources'), '~/.gradle/pom.yaml': 'content: {sources: auto}' };
const spec = (keys = '') => `specs: [{type: ivy, repositoryUrl: ./repo, ${keys}}]\n`;
const withoutChecksums = (names: string[]) => names.filter((name) => !/\.(md5|sha1)$/.test(name));

/** The attributes of every element of this name. */
function all(xml: string, name: string, parent = parseXml(xml).root as XmlElement) {
  const elements = parent.children.filter((node) => node instanceof XmlElement);
  return elements.flatMap((node) => (node.name === name ? [{ ...node.attributes }] : all(xml, name, node)));
}

describe('the descriptor', () => {
  test('describes the module and its files', async () => {
    const project = library(
      `description: A & B\nurl: https://example.org\nlicenses: [MIT]\ndevelopers: [{id: ada}]
content: {extras: [{file: tests.jar, classifier: tests}]}
${spec('branch: main, extraAttributes: {level: 1.10}, configurations: {tool: {extends: [runtime, docs]}}, artifacts: {tests: {name: checks, conf: [tool]}}')}`,
      { ...SOURCES, 'tests.jar': jar('tests') },
    );
    await project.succeed('deployAll');
    const xml = project.read(DESCRIPTOR);
    expect(all(xml, 'info')).toEqual([
      {
        organisation: 'org.example',
        module: 'lib',
        revision: '1.0',
        status: 'release',
        branch: 'main',
        'e:level': '1.10',
      },
    ]);
    expect(all(xml, 'license')).toEqual([
      { name: expect.stringContaining('MIT'), url: expect.stringContaining('https://') },
    ]);
    expect(all(xml, 'ivyauthor')).toEqual([{ name: 'ada' }]);
    expect(xml).toContain('<description homepage="https://example.org">A &amp; B</description>');
    expect(all(xml, 'conf')).toContainEqual({ name: 'tool', visibility: 'public', extends: 'runtime,docs' });
    expect(all(xml, 'artifact')).toEqual([
      { name: 'lib', type: 'jar', ext: 'jar', conf: 'compile' },
      { name: 'lib', type: 'src', ext: 'jar', conf: 'sources', 'e:classifier': 'sources' },
      { name: 'checks', type: 'jar', ext: 'jar', conf: 'tool', 'e:classifier': 'tests' },
    ]);
    expect(project.bytes('repo/org.example/lib/1.0/checks-1.0-tests.jar')).toEqual(jar('tests'));
  });

  test("says a POM's dependencies in Ivy's terms", async () => {
    const project = library(`${spec('mappings: {"g:mapped": "test->sources"}')}properties: {b.version: 2.10}
dependencyManagement: [{group: g, artifactId: managed, version: 3}]
dependencies:
  - {group: g, artifactId: a, version: "[1]", scope: implementation, exclusions: ["x:y", z]}
  - {group: g, artifactId: b, version: "\${b.version}", optional: true, exclusions: ["*:*"]}
  - {group: g, artifactId: managed, scope: compileOnly}
  - g:mapped:4-SNAPSHOT
  - g:native:5:linux@zip`);
    await project.succeed('deployAll');
    const xml = project.read(DESCRIPTOR);
    expect(all(xml, 'dependency')).toEqual([
      { org: 'g', name: 'a', rev: '1', conf: 'runtime->default(compile)' },
      { org: 'g', name: 'b', rev: '2.10', conf: 'optional->default(compile)', transitive: 'false' },
      { org: 'g', name: 'managed', rev: '3', conf: 'provided->default(compile)' },
      { org: 'g', name: 'mapped', rev: '4-SNAPSHOT', conf: 'test->sources', changing: 'true' },
      { org: 'g', name: 'native', rev: '5', conf: 'compile->default(compile)' },
    ]);
    expect(all(xml, 'exclude')).toEqual([
      { org: 'x', module: 'y' },
      { org: 'z', module: '*' },
    ]);
    expect(all(xml, 'artifact').at(-1)).toEqual({ name: 'native', type: 'zip', ext: 'zip', 'e:classifier': 'linux' });
  });
});

test.each([
  ['layout: gradle', 'org.example/lib/1.0/', ['ivy-1.0.xml', 'lib-1.0-sources.jar', 'lib-1.0.jar', 'lib-1.0.module']],
  ['layout: maven', 'org/example/lib/1.0/', ['ivy-1.0.xml', 'lib-1.0-sources.jar', 'lib-1.0.jar', 'lib-1.0.module']],
  ['layout: ivy', 'org.example/lib/1.0/', ['ivys/ivy.xml', 'jars/lib.jar', 'srcs/lib.jar']],
  [
    'extraAttributes: {os: linux}, layout: {artifact: "[orgPath]/(x)([branch]/)[os]/[revision]/[artifact](_[classifier]).[ext]"}',
    'org/example/(x)linux/1.0/',
    ['ivy.xml', 'lib.jar', 'lib_sources.jar'],
  ],
])('%s places the files, and module metadata where it fits', async (keys, folder, names) => {
  const project = library(`${spec(keys)}content: {extras: [{file: own.module}]}`, { ...SOURCES, 'own.module': '{}' });
  await project.succeed('deployAll');
  expect(withoutChecksums(project.list('repo'))).toEqual(names.map((name) => folder + name));
  expect(project.read(`repo/${folder}${names[0]}`).includes('published-with-gradle-metadata')).toBe(names.length === 4);
});

test("without a URL it overwrites in sbt's local repository", async () => {
  const project = library('specs: [{type: ivy}]', SOURCES);
  await project.succeed('deployAll');
  const { stdout } = await project.write({ 'build/libs/lib.jar': jar('new') }).succeed('deployAll');
  const folder = '~/.ivy2/local/org.example/lib/1.0';
  expect(withoutChecksums(project.list(folder))).toEqual(['ivys/ivy.xml', 'jars/lib.jar', 'srcs/lib-sources.jar']);
  expect(project.bytes(`${folder}/jars/lib.jar`)).toEqual(jar('new'));
  expect(stdout).toContain('repositories { ivy { url = uri("file:');
  expect(stdout).not.toContain('With Maven');
});

test('a signed release is finished by a rerun, verified, and never replaced', async () => {
  const server = await mavenServer();
  const project = library(server.spec('retries: 0').replace('maven', 'ivy'), SOURCES);
  project.env.SIGNING_KEY = (await newKey()).armored;
  server.disturb('PUT', /sources\.jar\.asc$/, () => ({ status: 500 }));
  expect((await project.run('deployAll')).code).toBe(1);
  expect(server.paths('PUT').filter((path) => path.includes('ivy-'))).toEqual([]);
  expect((await project.run('verify')).stderr).toContain('ivy-1.0.xml is not there');

  await project.succeed('deployAll');
  await project.succeed('verify');
  expect(server.files.size).toBe(16);
  expect(server.paths('PUT').filter((path) => path.endsWith('sources.jar'))).toHaveLength(1);
  expect((await project.succeed('deployAll')).stdout).toContain('already there, nothing to upload');
  expect(await project.refuse('deployAll --set description=other')).toContain('different bytes in ivy-1.0.xml');
});

test('a snapshot has the status integration', async () => {
  const project = library(spec());
  await project.succeed('deployAll --set version=2-SNAPSHOT');
  expect(all(project.read('repo/org.example/lib/2-SNAPSHOT/ivy-2-SNAPSHOT.xml'), 'info')[0].status).toBe('integration');
});

test('a key that matches no file or dependency gets a warning', async () => {
  const project = library(spec('artifacts: {source: {type: source}}, mappings: {"g:a": compile}'), SOURCES);
  const { stderr } = await project.succeed('check');
  expect(stderr).toMatch(/"source" under "artifacts" matches nothing.*Did you mean "sources".*"g:a" under "mappings"/s);
});

test('a resolved dynamic version keeps what was written as its constraint', () => {
  const pom = { dependencies: [{ group: 'g', artifactId: 'a', version: '4.2' }] };
  const publication = { pom, origins: {}, writtenVersions: { 'g:a:4.2': '4.+' } };
  expect(ivyDependencies(publication, { type: 'ivy' }, new Diagnostics())).toMatchObject([
    { rev: '4.2', revConstraint: '4.+' },
  ]);
});

const pattern = (text: string, keys = '') => spec(`layout: {artifact: '${text}'}, ${keys}`);

test.each([
  [pattern('[modul]/[artifact].[ext]'), /unknown token \[modul\].*Did you mean "module"/s],
  [pattern('[module/[artifact].[ext]'), /a bracket without its partner/],
  [pattern('[artifact]((-[classifier])).[ext]'), /nested or not closed/],
  [pattern('[artifact]-[classifier].[ext]'), /\[classifier\] has no value/],
  [
    pattern('[module]/[artifact].[ext]'),
    /both the .jar of org.example:lib:1.0 and the -sources.jar of .* at lib\/lib.jar/,
  ],
  [pattern('../[type]/[artifact].[ext]'), /not a path inside the repository/],
  [pattern('/[type]/[artifact].[ext]'), /not a path inside the repository/],
  [pattern('..\\[type]\\[artifact].[ext]'), /not a path inside the repository/],
  [spec('layout: sbt, branch: ../../..'), /not a path inside the repository/],
  [spec('layout: gradel'), /`gradle`, `maven`, `ivy`, `sbt`/],
  [spec('configurations: {tool: {extends: [runtim]}}'), /no configuration "runtim".*Did you mean "runtime"/s],
  [spec('configurations: {compile: {extends: [default]}}'), /"compile" extends itself/],
  [spec('mappings: {"g:a": "tool->default"}'), /no configuration "tool"/],
  [spec('extraAttributes: {module: x}'), /one of Ivy's own attributes/],
  [spec('extraAttributes: {"a b": x}'), /"a b" cannot be a name/],
  [spec('branch: "a\\x01"'), /character that XML cannot hold/],
  [
    `dependencies: ["g:a"]\nparent: {group: g, artifactId: p, version: 1}\n${spec()}`,
    /takes its version from a BOM or a parent/,
  ],
  [`dependencies: ["g:a:\${unknown}"]\n${spec()}`, /which "properties" does not define/],
  [`dependencies: ["g:a:[1,2),[3,4)"]\n${spec()}`, /has several ranges/],
])('%j is refused with its place', async (yaml, message) => {
  const project = library(yaml, SOURCES);
  const stderr = await project.refuse('deployAll');
  expect(stderr).toMatch(message);
  expect(stderr).toMatch(/pom.yaml:4:\d+: error/);
  expect(project.has('repo')).toBe(false);
});

test('check refuses a pattern that gives two modules one descriptor', async () => {
  const project = sandbox({
    'pom.yaml': `group: g\nversion: 1\nmodules: [a, b]\n${pattern('[revision]/[artifact].[ext]')}`,
    'a/build/libs/a.jar': jar(),
    'b/build/libs/b.jar': jar(),
  });
  expect(await project.refuse('check')).toMatch(/g:a:1 and .* g:b:1 at 1\/ivy.xml/);
});
