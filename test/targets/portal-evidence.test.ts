import { describe, expect, test } from 'vitest';
import { pauseAfterMs } from '../../src/targets/sonatype/poll.js';
import { mavenServer } from '../fakes/maven-server.js';
import { CENTRAL_READY, statuses, twoModules, withPortal } from '../support/central.js';
import { jar } from '../support/sandbox.js';

const FIXED = { 'ui/build/libs/ui.jar': jar('fixed') };

describe('a published version whose files the Portal does not serve', () => {
  async function published() {
    const world = await withPortal('waitFor: published');
    world.server.servesPublishedFiles = false;
    await world.project.succeed('deployAll');
    return world;
  }

  test("is ours by the digest in its deployment's name, and is refused without that", async () => {
    const { server, freshMachine } = await published();
    expect(statuses(await freshMachine().json('deployAll'))).toEqual(['unchanged', 'unchanged']);
    expect(await freshMachine(FIXED).refuse('deployAll')).toMatch(
      /ui:1.0 is already published.*\[release-not-compared\].*"downloadUrl"/s,
    );
    server.sortField = undefined;
    expect(await freshMachine().refuse('deployAll')).toContain('[release-not-compared]');
    expect(server.uploads()).toBe(1);
  });

  test('is held against the digest of each module that this machine recorded', async () => {
    const { server, project } = await published();
    expect(await project.write(FIXED).refuse('deployAll')).toMatch(/ui:1.0 with other files.*\[release-differs\]/);
    project.write({ 'ui/pom.yaml': 'version: 1.1' });
    expect(statuses(await project.json('deployAll'))).toEqual(['unchanged', 'published']);
    expect(statuses(await project.json('deployAll'))).toEqual(['unchanged', 'unchanged']);
    expect(server.uploads()).toBe(2);
  });

  test('does not verify, with the same advice', async () => {
    const { project } = await published();
    expect(await project.refuse('verify')).toMatch(/\[release-not-compared\].*"downloadUrl"/s);
  });

  test('is compared at downloadUrl', async () => {
    const [{ server, freshMachine }, mirror] = [await published(), await mavenServer()];
    server.sortField = undefined;
    for (const [path, bytes] of server.accepted[0].files) mirror.files.set(`/${path}`, bytes);
    const command = `deployAll --set specs.sonatype.downloadUrl=${mirror.url}`;
    expect(statuses(await freshMachine().json(command))).toEqual(['unchanged', 'unchanged']);
    expect(await freshMachine(FIXED).refuse(command)).toContain('different bytes in ui-1.0.jar');
  });
});

test('a deployment that vanishes after it was accepted is not published', async () => {
  const { server, project } = await withPortal();
  server.disturb('POST', /deployment\/.*$/, () => {
    server.deployments = [];
    return { status: 204 };
  });
  expect(await project.run('deployAll')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('[deployment-gone]'),
  });
});

test("the Portal's warnings are shown, once, with any verdict", async () => {
  const { server, project } = await withPortal();
  server.warnings = ['This organization has used 94% of its monthly file count'];
  server.objections = { ui: ['Something is wrong'] };
  expect((await project.run('deployAll')).stderr).toMatch(/warning: .*used 94%.*\[central-warning\].*is wrong/s);
  expect((await project.succeed('deployments status')).stderr).toContain('used 94%');
  server.objections = {};
  expect((await project.json('deployAll')).diagnostics).toMatchObject([{ code: 'central-warning' }]);
});

describe('while the Portal cannot say what is published', () => {
  async function setUp(status = 500) {
    const world = await withPortal('waitFor: published, retries: 0');
    world.server.disturb('GET', /published$/, () => ({ status }), Number.POSITIVE_INFINITY);
    return world;
  }

  test.each([500, 404])('(%i) a release goes through with one warning', async (status) => {
    const { project } = await setUp(status);
    const result = await project.json('deployAll');
    expect(statuses(result)).toEqual(['published', 'published']);
    expect(result.diagnostics).toMatchObject([{ severity: 'warning', code: 'published-unknown' }]);
  });

  test('the verdict tells, and what is published is compared and left out', async () => {
    const { server, project, freshMachine } = await setUp();
    await project.succeed('deployAll');
    server.sortField = undefined;
    expect(statuses(await freshMachine().json('deployAll'))).toEqual(['unchanged', 'unchanged']);
    const newer = freshMachine({ 'ui/pom.yaml': 'version: 1.1' });
    expect(statuses(await newer.json('deployAll'))).toEqual(['unchanged', 'published']);
    expect(server.states()).toEqual(['PUBLISHED', 'PUBLISHED']);
    const { code, stderr } = await freshMachine(FIXED).run('deployAll');
    expect([code, stderr]).toEqual([1, expect.stringContaining('different bytes in ui-1.0.jar')]);
  });

  test('a server that is no Portal at all gets no bundle', async () => {
    const server = await mavenServer();
    const project = twoModules(
      `{type: sonatype, repositoryUrl: "${server.url}", auth: {user: secret(U), password: secret(P)}}`,
    );
    expect((await project.run('check --online')).code).toBe(1);
  });
});

test('a developer with only an organization, and a version catalog without sources, are accepted', async () => {
  const { server, project, spec } = await withPortal();
  const pom = CENTRAL_READY.replace('name: Ada Example', 'organization: Example').replace(/content.*\n/, '');
  project.write({
    'pom.yaml': `${pom}artifactId: catalog\npackaging: toml\ncontent: {artifact: libs.toml}\nspecs: [${spec}]`,
    'libs.toml': '[versions]\n',
  });
  expect((await project.json('deployAll')).diagnostics).toEqual([]);
  expect([...server.accepted[0].files.keys()]).toContain('org/example/catalog/1.0/catalog-1.0.toml');
});

test('a status is asked for less often as time passes', () => {
  expect([0, 20, 300, 2400].map((seconds) => pauseAfterMs(seconds * 1000) / 1000)).toEqual([0.2, 2, 30, 60]);
});

test("the stand-in for OSSRH's staging API means the Portal", async () => {
  const project = twoModules(
    '{type: sonatype, repositoryUrl: "https://ossrh-staging-api.central.sonatype.com/service/local/"}',
  );
  expect(await project.json('check')).toMatchObject({
    deployments: [{ url: 'https://central.sonatype.com' }],
    diagnostics: [{ severity: 'note', code: 'url-replaced' }],
  });
  project.write({ 'pom.yaml': project.read('pom.yaml').replace('type: sonatype', 'type: maven') });
  expect(await project.refuse('check')).toContain('never reach Maven Central');
});
