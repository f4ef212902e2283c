import { createHash, randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { ACCESS_TOKEN, Artifactory } from '../fakes/artifactory.js';
import { jar, library } from '../support/sandbox.js';

const JAR = 'releases/org/example/lib/1.0/lib-1.0.jar';
const bytes = jar({ data: randomBytes(20_000) });

async function setUp(more = '') {
  const server = await new Artifactory().start();
  const spec = `{type: artifactory, repositoryUrl: "${server.url}/artifactory", repoKey: releases, auth: {token: ${ACCESS_TOKEN}}, ${more}}`;
  return { server, project: library(`specs: [${spec}]`, { 'build/libs/lib.jar': bytes }) };
}

test('files go with their checksums and properties, and only as a checksum where the server has the bytes', async () => {
  const { server, project } = await setUp('properties: {"a;b": "x=1, 50%", os: [linux, mac os]}');
  const sizesSent = () =>
    server.requests
      .splice(0)
      .filter(({ method, path }) => method === 'PUT' && /\.jar(;|$)/.test(path))
      .map(({ body }) => body.length);
  await project.succeed('deployAll');
  expect(sizesSent()).toEqual([0, bytes.length]);
  expect(server.properties.get(JAR)).toEqual([
    ['a;b', 'x=1, 50%'],
    ['os', 'linux'],
    ['os', 'mac os'],
  ]);
  await project.succeed('deployAll --set version=1.1');
  expect(sizesSent()).toEqual([0]);
  await project.succeed('verify --set version=1.1');
  expect(await project.write({ 'build/libs/lib.jar': jar() }).refuse('deployAll')).toContain('[release-differs]');
});

test('snapshots need their own repository, and are grouped by one timestamp', async () => {
  const { server, project } = await setUp();
  expect((await project.run('deployAll --set version=1-SNAPSHOT')).stderr).toMatch(
    /409.*handling policy.*"snapshotRepoKey"/s,
  );
  const args = '--set version=1-SNAPSHOT --set specs.artifactory.snapshotRepoKey=snapshots';
  await project.succeed(`deployAll ${args}`);
  const stamps = [...server.properties]
    .filter(([path]) => path.includes('SNAPSHOT/'))
    .map(([, properties]) => properties.join());
  expect(stamps).toEqual([expect.stringMatching(/^build.timestamp,\d{13}$/), stamps[0], stamps[0]]);
  await project.succeed(`verify ${args}`);
  expect((await project.succeed(`deployAll ${args}`)).stdout).toContain('already there');
});

test('build-info lists the files that it is linked to, and is sent once', async () => {
  const { server, project } = await setUp('buildInfo: {name: wid/gets, project: tools}');
  server.disturb('PUT', /api\/build$/, async (_, { serve }) => ({ ...(await serve()), status: 502 }));
  expect((await project.run('deployAll', { BUILD_NUMBER: '42' })).code).toBe(1);
  await project.succeed('deployAll', { BUILD_NUMBER: '42' });
  const artifact = { name: 'lib-1.0.jar', type: 'jar', sha256: createHash('sha256').update(bytes).digest('hex') };
  expect(server.builds).toMatchObject([
    {
      name: 'wid/gets',
      number: '42',
      project: 'tools',
      modules: [{ id: 'org.example:lib:1.0', artifacts: [artifact, { type: 'module' }, { type: 'pom' }] }],
    },
  ]);
  expect(server.properties.get(JAR)).toEqual([
    ['build.name', 'wid/gets'],
    ['build.number', '42'],
    ['build.timestamp', expect.any(String)],
  ]);
});

test("Jarbird's properties name the server and the repository", async () => {
  const properties =
    'repository.artifactory.work.release=https://example.org/artifactory\nrepository.artifactory.work.repoKey=libs';
  const project = library('specs: [{type: artifactory, name: work}]', { 'gradle.properties': properties });
  expect((await project.json('check')).deployments[0].url).toBe('https://example.org/artifactory/libs');
});
