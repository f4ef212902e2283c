import { randomBytes } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { deploy } from '../../dist/index.js';
import { newSshKey, SftpServer } from '../fakes/sftp-server.js';
import { jar, library } from '../support/sandbox.js';
import { texts } from '../support/xml.js';

const ARTIFACT = '/srv/maven/releases/org/example/lib';
const AUTH = 'auth: {user: ada, password: open-sesame}';

async function setUp(keys: (server: SftpServer) => string = () => AUTH) {
  const server = await new SftpServer().start();
  const host = `[127.0.0.1]:${server.port}`;
  const url = `sftp://127.0.0.1:${server.port}/srv/maven/releases`;
  const project = library(`specs: [{type: maven, repositoryUrl: "${url}", ${keys(server)}}]`, {
    '~/.ssh/known_hosts': `# servers\nother.example.org,${host} ${server.hostKey.line} comment\r\n`,
  });
  return { server, project, host };
}

test.each(['password', 'keyboard-interactive'] as const)(
  'logs in by %s, and replaces metadata without an atomic rename',
  async (method) => {
    const { server, project } = await setUp();
    server.method = method;
    const bytes = jar({ data: randomBytes(300_000) });
    await project.write({ 'build/libs/lib.jar': bytes }).succeed('deployAll');
    await project.succeed('deployAll --set version=1.1');
    await project.succeed('verify');
    expect(server.files.get(`${ARTIFACT}/1.0/lib-1.0.jar`)?.equals(bytes)).toBe(true);
    expect(texts(String(server.files.get(`${ARTIFACT}/maven-metadata.xml`)), 'versioning/versions/version')).toEqual([
      '1.0',
      '1.1',
    ]);
    expect([server.files.size, server.passwordsSeen.length]).toEqual([21, 3]);
  },
);

test('works through the library', async () => {
  const { server, project } = await setUp();
  await deploy(['deployAll'], project.options);
  expect(server.files.size).toBe(12);
});

test('tries a wrong password once, and does not show it', async () => {
  const { server, project } = await setUp();
  server.password = 'another';
  const stderr = await project.refuse('deployAll');
  expect(stderr).toContain('refused the login of ada with the password');
  expect(stderr).not.toContain('open-sesame');
  expect(server.passwordsSeen).toEqual(['open-sesame']);
});

test('does not take metadata that it may not read for absent', async () => {
  const { server, project } = await setUp();
  server.unreadable = /maven-metadata/;
  expect((await project.run('deployAll')).stderr).toMatch(/Could not read .*maven-metadata.xml: Permission denied/);
  expect(server.files.size).toBe(0);
});

describe('a host key', () => {
  test.each([
    ['unknown', () => ''],
    ['unknown', (_, key) => `127.0.0.1 ${key}`],
    ['unknown', (host, key) => `*,!${host} ${key}`],
    ['changed', (host) => `${host} ${newSshKey().line}`],
    ['revoked', (host, key) => `${host} ${key}\n@revoked * ${key}`],
  ])('that is %s is refused with its fingerprint, before any password is sent', async (kind, knownHosts) => {
    const { server, project, host } = await setUp();
    const stderr = await project
      .write({ '~/.ssh/known_hosts': knownHosts(host, server.hostKey.line) })
      .refuse('deployAll');
    expect(stderr).toContain(`[host-key-${kind}]`);
    expect(stderr).toContain(server.hostKey.fingerprint);
    expect(server.passwordsSeen).toEqual([]);
  });

  test('is accepted once the line of the fix is in the file that the spec names', async () => {
    const { project } = await setUp(() => `${AUTH}, knownHosts: ci/hosts`);
    const stderr = await project.write({ 'ci/hosts': '' }).refuse('deployAll');
    await project.write({ 'ci/hosts': String(/ci\/hosts: (.*)/.exec(stderr)?.[1]) }).succeed('deployAll');
  });

  test('can be pinned in the spec, which then counts alone', async () => {
    const { project } = await setUp(({ hostKey }) => `${AUTH}, hostKey: "${hostKey.fingerprint}"`);
    expect(await project.refuse(`deployAll --set specs.maven.hostKey=${newSshKey().fingerprint}`)).toContain(
      '[host-key-changed]',
    );
    await project.write({ '~/.ssh/known_hosts': '' }).succeed('deployAll');
  });
});

test.each([
  ['sftp://127.0.0.1:1/r', 'auth: {user: ada}', 'There is no key or password'],
  ['sftp://127.0.0.1:1/r', 'auth: {password: open-sesame}', 'There is no user name'],
  ['sftp://127.0.0.1:1/r', 'auth: {token: some-token}', 'SSH cannot use this "auth"'],
  ['sftp://127.0.0.1:1/r', 'auth: {user: ada, key: secret(KEY)}', 'The secret KEY is not set'],
  ['sftp://127.0.0.1:1/r', 'auth: {user: ada, keyFile: key.pub}', 'it is not a private key'],
  ['sftp://ada:open-sesame@127.0.0.1:1/r', '', 'The URL holds credentials'],
  ['scp://127.0.0.1:repo/releases', '', 'sftp://host/~/path'],
  ['ftp://127.0.0.1:1/r', 'auth: {token: some-token}', 'FTP needs a user and a password'],
  ['ftp://127.0.0.1:1/a%0Ab', '', 'control character'],
])('%s with %s is refused without a connection', async (url, keys, message) => {
  const project = library(`specs: [{type: maven, repositoryUrl: "${url}", ${keys}}]`, { 'key.pub': newSshKey().line });
  expect(await project.refuse('deployAll')).toContain(message);
});

test.each(['ftp', 'dav'])('check refuses plain %s beyond loopback', async (scheme) => {
  const project = library(`specs: [{type: maven, repositoryUrl: "${scheme}://repo.example.org/r"}]`);
  expect(await project.refuse('check')).toContain(`Use ${scheme}s, or set "allowInsecureProtocol: true"`);
});
