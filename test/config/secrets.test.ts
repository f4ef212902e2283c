import { expect, test } from 'vitest';
import { deploy } from '../../src/index.js';
import { mavenServer } from '../fakes/maven-server.js';
import { COORDINATES, library, sandbox } from '../support/sandbox.js';

test('a secret is looked up in order, and an empty one counts as missing', async () => {
  const server = await mavenServer();
  const project = library(server.spec('auth: {token: secret(T)}'));
  const sources = ['variable', 'flag', 'gradle-variable', 'home-file', 'project-file', 'local-file'];
  for (const [index, expected] of sources.entries()) {
    const [T, flag, ORG_GRADLE_PROJECT_T, home, own, local] = sources.map((value, position) =>
      position < index ? '' : value,
    );
    project.write({
      '~/.gradle/gradle.properties': `T=${home}`,
      'gradle.properties': `T=${own}`,
      'local.properties': `T=${local}`,
    });
    await project.succeed(`deployAll -PT=${flag}`, { T, ORG_GRADLE_PROJECT_T });
    expect(server.requests.at(-1)?.headers.authorization).toBe(`Bearer ${expected}`);
  }
});

test('only the secrets of the specs that run are needed, and all missing ones are listed together', async () => {
  const remote =
    '{type: maven, repositoryUrl: "http://127.0.0.1:1", auth: {user: secret(U), password: secret(P)}, signing: {key: secret(K)}}';
  const project = library(`specs: [{type: local, directory: repo}, ${remote}]`);
  expect(await project.refuse('deployAll', { P: '' })).toMatch(
    /U is not set.*local.properties.*P is set but empty.*K is not set/s,
  );
  expect(project.has('repo')).toBe(false);
  await project.succeed('deployLocal');
});

test('a secret that a server echoes appears in no form, in no output', async () => {
  const password = 's3cr$t pä/ss&';
  const forms = [
    password,
    encodeURIComponent(password),
    Buffer.from(password).toString('base64'),
    Buffer.from(`ada:${password}`).toString('base64'),
  ];
  const server = await mavenServer();
  // The padding puts the last secret where the excerpt is cut.
  server.intercept = ({ headers }) => ({
    status: 400,
    reason: `Bad ${headers.authorization}`,
    body: `${forms.join(' | ')} ${'.'.repeat(372)}${password}`,
  });
  const project = library(server.spec('auth: {user: ada, password: secret(P)}'));
  const { output } = await project.run('deployAll --json --verbose', { P: password });
  const thrown = await deploy(['deployAll'], { ...project.options, env: { ...project.env, P: password } }).catch(
    (error) => error,
  );
  for (const text of [output, thrown.stack + JSON.stringify(thrown)]) {
    expect(text).toContain('400 Bad Basic ***: *** | *** | *** | ***');
    expect(text).not.toContain('s3c');
  }
});

test('a secret written out is masked in the effective POM', async () => {
  const project = library(
    'specs: [{type: maven, auth: {user: ada, password: ab}, signing: {key: secret(K), password: "${env.P}"}}]',
  );
  const { specs } = await project.pom('', { P: 'from-the-environment', K: 'never-read' });
  expect(specs[0]).toMatchObject({
    auth: { user: 'ada', password: '***' },
    signing: { key: 'secret(K)', password: '***' },
  });
});

test.each([
  'specs: [{type: maven, auth: {password: hunter22, oops: x}}]',
  'specs:\n- type: maven\n  auth:\n    pasword: hunter22',
  'specs:\n- type: maven\n  auth:\n    password: "hunter22',
  'specs:\n- type: maven\n  auth:\n    password: *hunter22',
  'specs:\n- type: maven\n  auth:\n    password: |hunter22',
])('the source line of an error hides the password in %j', async (yaml) => {
  expect(await sandbox({ 'pom.yaml': COORDINATES + yaml }).refuse('tasks')).not.toContain('hunter22');
});
