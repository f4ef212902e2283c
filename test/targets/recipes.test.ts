import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Gitea, GitLab, Nexus3 } from '../fakes/hosted-repositories.js';
import { type MavenServer, mavenServer } from '../fakes/maven-server.js';
import { basic } from '../fakes/server.js';
import { jar, library, REPOSITORY, type Sandbox } from '../support/sandbox.js';

/** A project with the very spec that the manual gives under this heading. */
function following(heading: string, server: MavenServer, env: Record<string, string>) {
  const [, section] = readFileSync(`${REPOSITORY}/docs/recipes.md`, 'utf8').split(`## ${heading}`);
  const project = library(section.split(/```\w*/)[1].replace(/https:\/\/\w+\.example\.org/g, server.url));
  Object.assign(project.env, env);
  return project;
}

/** Two releases and two builds of a snapshot, each of which verifies and is left alone by a rerun. */
async function publishSeveral(project: Sandbox, server: MavenServer) {
  for (const [build, version] of ['1.0', '1.1', '2-SNAPSHOT', '2-SNAPSHOT'].entries()) {
    await project.write({ 'build/libs/lib.jar': jar(`build ${build}`) }).succeed(`deployAll --set version=${version}`);
    const uploads = server.paths('PUT').length;
    for (const command of ['deployAll', 'verify']) await project.succeed(`${command} --set version=${version}`);
    expect(server.paths('PUT')).toHaveLength(uploads);
  }
  expect([...server.files.keys()]).toContainEqual(expect.stringMatching(/lib-2-[\d.]+-2\.jar$/));
  const uploads = server.paths('PUT').length;
  expect(await project.refuse('deployAll')).toContain('[release-differs]');
  expect(server.paths('PUT')).toHaveLength(uploads);
}

const loseAnswerToJar = (server: MavenServer) =>
  server.disturb('PUT', /\.jar$/, async (_, { serve }) => ({ ...(await serve()), status: 502 }));

describe('Nexus 3', () => {
  async function setUp() {
    const server = await new Nexus3().start();
    server.authorization = basic('ada', 'open-sesame');
    return { server, project: following('Nexus 3', server, { NEXUS_USER: 'ada', NEXUS_PASSWORD: 'open-sesame' }) };
  }

  test('takes releases and snapshots', async () => {
    const { server, project } = await setUp();
    await publishSeveral(project, server);
  });

  test.each([400, 409])('refusing a repeated upload with %i is no failure', async (status) => {
    const { server, project } = await setUp();
    server.redeployStatus = status;
    loseAnswerToJar(server);
    await project.succeed('deployAll');
    expect(server.files.size).toBe(12);
  });

  test("keeps the checksums of another's jar that arrived first, although it would let them be replaced", async () => {
    const { server, project } = await setUp();
    server.disturb('PUT', /\.jar$/, ({ path }) => void server.files.set(path, jar('theirs')));
    expect((await project.run('deployAll')).stderr).toContain('409 redeploy is not allowed');
    expect(server.paths('PUT')).toHaveLength(1);
  });

  test('has its reason phrase shown', async () => {
    const { server, project } = await setUp();
    const astray = `--set version=2-SNAPSHOT --set specs.maven.snapshotUrl=${server.url}/repository/releases`;
    expect((await project.run(`deployAll ${astray}`)).stderr).toContain('RELEASE does not allow version: 2-SNAPSHOT');
    server.isReadOnly = true;
    expect((await project.run('deployAll')).stderr).toContain('400 releases is read-only');
  });
});

test('GitLab takes releases and snapshots, and its storage never sees the token', async () => {
  const server = await new GitLab().start();
  server.storage = await mavenServer();
  const env = { CI_API_V4_URL: `${server.url}/api/v4`, CI_PROJECT_ID: '7', CI_JOB_TOKEN: server.token };
  await publishSeveral(following('GitLab', server, env), server);
  expect(server.storage.requests.length).toBeGreaterThan(0);
  expect(server.storage.requests.filter(({ headers }) => 'job-token' in headers)).toEqual([]);
});

describe('Gitea', () => {
  async function setUp() {
    const server = await new Gitea().start();
    server.authorization = 'token personal-token';
    return { server, project: following('Gitea', server, { GITEA_TOKEN: 'personal-token' }) };
  }

  test('takes releases and snapshots with every checksum, and a repeated upload', async () => {
    const { server, project } = await setUp();
    project.write({ 'pom.yaml': `${project.read('pom.yaml')}defaultSpec: {checksums: [md5, sha1, sha256, sha512]}` });
    loseAnswerToJar(server);
    await publishSeveral(project, server);
  });

  test('has its words on a full quota shown', async () => {
    const { server, project } = await setUp();
    server.isOverQuota = true;
    const { stderr } = await project.run('deployAll');
    expect(stderr).toContain('quota exceeded');
    expect(stderr).not.toContain('personal-token');
  });
});
