import { describe, expect, test } from 'vitest';
import { mavenServer } from '../fakes/maven-server.js';
import { basic } from '../fakes/server.js';
import { CLI, library } from '../support/sandbox.js';

const TOKEN = 'short-lived-4711';
/** Notes each of its starts with its arguments. */
const program = (body: string) => ({
  'token.cjs': `const fs = require('fs');
    fs.appendFileSync('starts', JSON.stringify(process.argv.slice(2)) + '\\n');
    const start = fs.readFileSync('starts', 'utf8').trim().split('\\n').length;
    ${body}`,
});
const PRINTS = program(`console.log('${TOKEN}')`);
const COMMAND = 'command: [node, token.cjs]';
const startsOf = (project) => (project.has('starts') ? project.read('starts').trim().split('\n') : []);

test.each([
  ['', 'authorization', `Bearer ${TOKEN}`],
  ['user: aws,', 'authorization', basic('aws', TOKEN)],
  ['header: {name: Job-Token},', 'job-token', TOKEN],
])('with {%s} what it prints goes with every request, and it runs once', async (keys, header, value) => {
  const server = await mavenServer();
  const project = library(server.spec(`auth: {${keys} ${COMMAND}}`), PRINTS);
  await project.succeed('deployAll');
  expect(new Set(server.requests.map(({ headers }) => headers[header]))).toEqual(new Set([value]));
  expect([server.files.size, startsOf(project).length]).toEqual([12, 1]);
});

test('no shell reads its arguments, and specs that share it run it once', async () => {
  const server = await mavenServer();
  const spec = (name: string) =>
    `{type: maven, name: ${name}, repositoryUrl: "${server.url}/${name}", auth: {command: [node, token.cjs, "$HOME; a *", 007]}}`;
  const project = library(`specs: [${spec('a')}, ${spec('b')}]`, PRINTS);
  await project.succeed('deployAll');
  expect(startsOf(project)).toEqual(['["$HOME; a *","007"]']);
});

test('only commands that need the secret run it', async () => {
  const [server, cdn] = [await mavenServer(), await mavenServer()];
  cdn.files = server.files;
  const project = library(server.spec(`auth: {${COMMAND}}, downloadUrl: "${cdn.url}"`), PRINTS);
  for (const command of ['check', 'tasks', 'print-effective-pom', 'stage staged']) await project.succeed(command);
  expect(await project.refuse('verify')).toContain('[verify-missing]');
  expect(startsOf(project)).toEqual([]);
  await project.succeed('check --online');
  expect(startsOf(project)).toHaveLength(1);
});

test('a server that quotes the secret does not get it shown', async () => {
  const server = await mavenServer();
  server.intercept = ({ headers }) => ({ status: 401, body: `${TOKEN} in ${headers.authorization} has expired` });
  const project = library(server.spec(`auth: {user: aws, ${COMMAND}}`), PRINTS);
  const stderr = await project.refuse('deployAll --verbose');
  expect(stderr).toMatch(/\*\*\* in Basic \*\*\* has expired.*from the command "node"/s);
  expect(stderr).not.toContain(TOKEN);
  expect(server.requests).toHaveLength(1);
});

test('what it prints is not published', async () => {
  const server = await mavenServer();
  const project = library(`description: Use ${TOKEN}\n${server.spec(`auth: {${COMMAND}}`)}`, PRINTS);
  expect(await project.refuse('deployAll')).toContain('[secret-in-content]');
});

test('a token that expires during the run is fetched again, once for all requests', async () => {
  const server = await mavenServer();
  server.authorization = 'Bearer token-1';
  server.disturb('PUT', /\.jar$/, () => {
    server.authorization = 'Bearer token-2';
    return undefined;
  });
  const project = library(server.spec(`auth: {${COMMAND}}`), program("console.log('token-' + start)"));
  await project.succeed('deployAll');
  expect([server.files.size, startsOf(project).length]).toEqual([12, 2]);
});

describe('nothing is sent if the program', () => {
  const hang = "process.on('SIGTERM', () => {}); setInterval(() => {}, 1000)";
  test.each([
    [
      'fails',
      `console.log('${TOKEN}'); console.error('Log in again, ${TOKEN}'); process.exit(3)`,
      /exit code 3.*Log in again, \*\*\*/s,
    ],
    ['prints nothing', '', /printed nothing/],
    ['prints more than the secret', `console.log('Updates are available\\n${TOKEN}')`, /has several lines/],
    ['prints without end', "setInterval(() => console.log('y'.repeat(50000)), 1)", /more than 64 KiB/],
    ['hangs', hang, /did not end within 3 s.*log in first/s],
  ])('%s', async (name, body, message) => {
    const server = await mavenServer();
    const keys = `auth: {user: aws, ${COMMAND}}, timeout: ${name === 'hangs' ? '3s' : '1m'}`;
    const stderr = await library(server.spec(keys), program(body)).refuse('deployAll');
    expect(stderr).toMatch(message);
    expect(stderr).toMatch(/pom.yaml:4/);
    expect(stderr).not.toContain(TOKEN);
    expect(server.requests).toEqual([]);
  });

  test('is written as a line for a shell', async () => {
    const server = await mavenServer();
    const project = library(server.spec('auth: {command: [node token.cjs]}'), PRINTS);
    expect(await project.refuse('deployAll')).toMatch(/"node token.cjs".*was not found.*entry of its own/s);
  });

  test('is interrupted', async () => {
    const server = await mavenServer();
    const project = library(server.spec(`auth: {${COMMAND}}`), program(hang));
    const { child, done } = project.start(process.execPath, [CLI, 'deployAll']);
    await expect.poll(() => project.has('starts'), { timeout: 60_000 }).toBe(true);
    child.kill('SIGINT');
    expect(await done).toMatchObject({ code: 1, stderr: expect.stringContaining('Interrupted') });
  });
});

test('it takes the place of an inherited password, and cannot stand beside one', async () => {
  const server = await mavenServer();
  server.authorization = basic('ada', TOKEN);
  const home = { '~/.gradle/pom.yaml': 'specs: [{type: maven, auth: {user: ada, password: old-one}}]' };
  await library(server.spec(`auth: {${COMMAND}}`), { ...PRINTS, ...home }).succeed('deployAll');
  const both = library(server.spec(`auth: {user: ada, password: old-one, ${COMMAND}}`), PRINTS);
  expect(await both.refuse('deployAll')).toContain('[auth-invalid]');
});
