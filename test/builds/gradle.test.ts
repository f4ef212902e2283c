import { rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { mavenServer } from '../fakes/maven-server.js';
import { jar, LOCAL_SPEC, sandbox } from '../support/sandbox.js';
import { texts } from '../support/xml.js';
import { fakeGradle } from './fake-gradle.js';
import { artifactsIn, pomOf, ROOT } from './support.js';

function setUp(yaml = ROOT + LOCAL_SPEC, files = {}) {
  const project = sandbox({
    'pom.yaml': yaml,
    'settings.gradle': "include 'core', 'api', 'shared', 'app'",
    'build.gradle': '',
    'core/pom.yaml': 'artifactId: widgets-core',
    'api/pom.yaml': '',
    'api/build.gradle': "api project(':core')",
    'shared/build.gradle': "apply plugin: 'conventions'",
    'app/build.gradle': '',
    ...files,
  });
  return { project, runs: fakeGradle(project, jar()) };
}

const poms = (project, folder?: string) => artifactsIn(project, folder).filter((name) => name.endsWith('.pom'));

test('one run serves all modules and specs, and takes what the build publishes', async () => {
  const { project, runs } = setUp(
    `${ROOT}specs: [{type: local, directory: repo}, {type: local, name: b, directory: b, pom: {version: 2}}]`,
  );
  await project.succeed('deployAll -Pflavour=mint');
  expect(poms(project)).toEqual(['api-1.0.pom', 'shared-1.0.pom', 'widgets-core-1.0.pom']);
  expect(project.read('b/org/example/api/2/api-2.pom')).toMatch(/widgets-core<\/artifactId>\s*<version>2</);
  expect(runs().map(({ env }) => env.ORG_GRADLE_PROJECT_flavour)).toEqual(['mint']);
  expect(runs()[0].args.join(' ')).not.toContain('mint');
});

test("in a module's folder only that is built, and its siblings get their published names", async () => {
  const { project } = setUp();
  await project.succeed('-C api deployAll');
  expect([poms(project), project.has('core/build')]).toEqual([['api-1.0.pom'], false]);
  expect(texts(pomOf(project, 'org.example:api:1.0'), 'dependencies/dependency/artifactId')).toEqual(['widgets-core']);
});

test('the group and version may be left to the build', async () => {
  const { project } = setUp('specs: [{type: local, name: snapshot, directory: repo}]');
  const [{ publications }] = (await project.json('deployAll --module core')).deployments;
  expect(publications).toMatchObject([{ group: 'org.built', artifactId: 'widgets-core', version: '7-SNAPSHOT' }]);
});

test('a dependency on a module that is not published is warned of', async () => {
  const { project } = setUp(undefined, { 'api/build.gradle': "api project(':app')" });
  expect((await project.succeed('deployAll')).stderr).toMatch(/warning: api depends on app, which is not published/);
});

test('print-effective-pom, tasks and check never start it, and say what is missing', async () => {
  const { project, runs } = setUp();
  expect((await project.succeed('-C api print-effective-pom --format xml')).stderr).toContain(
    'The build has yet to add its part',
  );
  await project.succeed('tasks');
  const checked = await project.json('check');
  expect([checked.isComplete, checked.deployments[0].coordinates]).toEqual([
    false,
    ['org.example:widgets-core:1.0', 'org.example:api:1.0'],
  ]);
  expect([runs(), project.has('.deployer')]).toEqual([[], false]);
});

test.each([
  ['--set content.publications=[jav] --set modules=[shared]', /shared has no publication "jav".*Did you mean "java"/s],
  ['--set version=${env.UNSET}', /UNSET is not set/],
])('%s is refused', async (flags, expected) => {
  expect(await setUp().project.refuse(`deployAll ${flags}`)).toMatch(expected);
});

test("a failed build shows the build's output, and publishes nothing", async () => {
  const { project } = setUp();
  const { code, stderr } = await project.run('deployAll', { FAIL: 'Api.java:3: cannot find symbol' });
  expect([code, project.has('repo')]).toEqual([1, false]);
  expect(stderr).toContain('Api.java:3: cannot find symbol');
});

describe('a rerun', () => {
  test('resumes with the same bytes, even after a clean, and keeps nothing once it has finished', async () => {
    const server = await mavenServer();
    const { project, runs } = setUp(ROOT + server.spec('retries: 0'));
    server.intercept = ({ method, path }) => (method === 'PUT' && path.endsWith('.pom') ? { status: 500 } : undefined);
    expect((await project.run('deployAll')).code).toBe(1);
    await project.succeed('deployLocal');
    for (const module of ['core', 'api', 'shared']) rmSync(project.path(`${module}/build`), { recursive: true });
    server.intercept = () => undefined;
    await project.succeed('deployAll', { ORG_GRADLE_PROJECT_repoPassword: 'mended' });
    expect([runs().length, project.list('.deployer')]).toEqual([1, ['.gitignore']]);
    expect(server.files.has('/org/example/api/1.0/api-1.0.pom')).toBe(true);
  });

  test('after a dry run builds again only if a source, a property or the version has changed', async () => {
    const { project, runs } = setUp();
    const buildsAfter = async (args: string, files = {}) => {
      await project.write(files).succeed(`deployAll --dry-run ${args}`);
      return runs().length;
    };
    expect(await buildsAfter('')).toBe(1);
    expect(await buildsAfter('', { 'core/build/report.txt': '', 'repo/notes.txt': '' })).toBe(1);
    expect((await project.json('check')).isComplete).toBe(true);
    expect(await buildsAfter('', { 'core/src/main/java/build/A.java': '' })).toBe(2);
    expect(await buildsAfter('-Pa=b')).toBe(3);
    expect(await buildsAfter('-Pa=b --set version=2')).toBe(4);
  });
});
