import { expect, test } from 'vitest';
import { mavenServer } from '../fakes/maven-server.js';
import { LOCAL_SPEC, library } from '../support/sandbox.js';

test('each spec is a task, listed with where it sends, without secrets', async () => {
  const maven =
    '{type: maven, name: in-house, repositoryUrl: "https://example.org/r/", snapshotUrl: "https://example.org/s", auth: {token: secret(T)}}';
  const project = library(`specs: [{type: local, directory: repo}, ${maven}, {type: maven}]`);
  const { stdout } = await project.succeed('tasks');
  expect(stdout).toMatch(/^deployAll +runs deployLocal, deployMavenInHouse, deployMaven$/m);
  expect(stdout).toMatch(/^deployLocal +repo$/m);
  expect(stdout).toMatch(/^deployMavenInHouse +https:\/\/example.org\/r$/m);
  expect(stdout).toMatch(/^deployMaven +not ready: .*no "repositoryUrl"/m);
  expect((await project.succeed('tasks --set version=2-SNAPSHOT')).stdout).toContain('https://example.org/s');
});

test('deployAll leaves out, and names, a remote spec that only the home layer declares', async () => {
  const server = await mavenServer();
  const project = library('', { '~/.gradle/pom.yaml': server.spec('name: work') });
  expect((await project.succeed('deployAll')).stderr).toContain('deployAll leaves out deployMavenWork');
  expect(server.requests).toEqual([]);
  expect(project.has('~/.m2/repository/org/example/lib/1.0/lib-1.0.jar')).toBe(true);
  await project.succeed('deployMavenWork');
  expect(server.files.has('/org/example/lib/1.0/lib-1.0.jar')).toBe(true);
});

test('a spec inherits from defaultSpec, and overrides POM and content', async () => {
  const project = library(
    'defaultSpec: {checksums: [sha256], pom: {group: base}, content: {docs: empty}}\nspecs: [{type: local, directory: repo, pom: {artifactId: own}}]',
  );
  await project.succeed('deployLocal');
  expect(project.list('repo/base/own/1.0')).toEqual(
    ['-javadoc.jar', '.jar', '.module', '.pom'].flatMap((end) => [`own-1.0${end}`, `own-1.0${end}.sha256`]),
  );
});

test('specs that come to the same files at the same place upload once; different files are refused', async () => {
  const server = await mavenServer();
  const project = library(
    `specs: [{type: maven, repositoryUrl: "${server.url}"}, {type: maven, name: again, repositoryUrl: "${server.url}/"}]`,
  );
  expect(await project.refuse('deployAll --set specs.again.pom.name=other')).toContain('would send different files');
  await project.succeed('deployAll deployMaven');
  expect(server.paths('PUT')).toEqual([...new Set(server.paths('PUT'))]);
});

test('a dry run lists files and sizes, and writes nothing', async () => {
  const server = await mavenServer();
  const project = library(`specs: [{type: local, directory: repo}, {type: maven, repositoryUrl: "${server.url}"}]`);
  const { stdout } = await project.succeed('deployAll --dry-run');
  expect(stdout).toMatch(
    new RegExp(`org/example/lib/1.0/lib-1.0.jar +${project.bytes('build/libs/lib.jar').length} B`),
  );
  expect([server.paths('PUT'), project.has('repo')]).toEqual([[], false]);
});

test('repositories are taken from the Gradle properties that users have', async () => {
  const [jarbird, line] = [await mavenServer(), await mavenServer()];
  jarbird.authorization = `Basic ${btoa('ada:jarbird-pass')}`;
  line.authorization = `Basic ${btoa('bob:line-pass')}`;
  const project = library('specs: [{type: maven, name: mock}, {type: maven}]', {
    '~/.gradle/gradle.properties': `repository.maven.mock.release=${jarbird.url}\nrepository.maven.mock.username=ada\nrepository.maven.mock.password=jarbird-pass\nu=bob\np=line-pass`,
    'gradle.properties': `publishUrlForRelease=${line.url}\npublishUsernameProperty=u\npublishPasswordProperty=p`,
  });
  await project.succeed('deployAll');
  expect([jarbird.files.size, line.files.size]).toEqual([12, 12]);
});

test('a mistyped task, command or flag gets a suggestion', async () => {
  const project = library(LOCAL_SPEC);
  expect(await project.refuse('deployLocl')).toContain('Did you mean "deployLocal"?');
  expect(await project.refuse('print-efective-pom')).toContain('Did you mean "print-effective-pom"?');
  expect(await project.refuse('deployAll --dryrun')).toContain('Did you mean --dry-run?');
  expect(project.has('repo')).toBe(false);
});
