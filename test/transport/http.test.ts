import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { mavenServer } from '../fakes/maven-server.js';
import { relay } from '../fakes/relay.js';
import { basic } from '../fakes/server.js';
import { CLI, jar, library } from '../support/sandbox.js';

const JAR = '/org/example/lib/1.0/lib-1.0.jar';
/** Nothing listens on the port of tcpmux. */
const DEAD = '127.0.0.1:1';
const manyFiles = `content: {extras: [${Array.from({ length: 12 }, (_, index) => `{file: pom.yaml, classifier: c${index}}`)}]}`;

test('requests run in parallel up to the limit, over kept-alive connections', async () => {
  const server = await mavenServer();
  server.intercept = () => sleep(10, undefined);
  await library(server.spec('concurrency: 4') + manyFiles).succeed('deployAll');
  expect(server.mostAtOnce).toBe(4);
  expect(server.connections).toBeLessThanOrEqual(8);
});

describe('a failure in passing is retried with the whole body', () => {
  test.each([
    ['503', () => ({ status: 503 })],
    ['a reset', (_, { response }) => response.destroy() && 'handled'],
    ['a stall', () => 'handled'],
  ])('%s', async (_, disturbance) => {
    const server = await mavenServer();
    server.disturb('PUT', /\.jar$/, disturbance, 2);
    await library(server.spec('timeout: 1s')).succeed('deployAll');
    expect(server.files.get(JAR)).toEqual(jar());
    expect(server.paths('PUT').filter((path) => path === JAR)).toHaveLength(3);
  });

  test('a connection that breaks while the body is being sent', async () => {
    const server = await mavenServer();
    const network = await relay(Number(new URL(server.url).port));
    let cuts = 0;
    network.fate = (sent) => (sent > 1_000_000 && cuts++ === 0 ? 'cut' : undefined);
    const bytes = jar({ data: randomBytes(16_000_000) });
    const project = library(`specs: [{type: maven, repositoryUrl: "http://127.0.0.1:${network.port}"}]`, {
      'build/libs/lib.jar': bytes,
    });
    const { stderr } = await project.succeed('deployAll --verbose');
    expect([cuts > 0, server.files.get(JAR)?.equals(bytes)], stderr).toEqual([true, true]);
  });

  test('a reply that is cut off', async () => {
    const server = await mavenServer();
    server.files.set(JAR, jar());
    server.disturb('GET', /\.jar$/, (_, { response }) => {
      response.writeHead(200, { 'content-length': jar().length }).write('PK', () => response.destroy());
      return 'handled';
    });
    await library(server.spec()).succeed('deployAll');
    expect(server.paths('PUT')).not.toContain(JAR);
  });

  test('after as long as Retry-After says', async () => {
    const server = await mavenServer();
    server.disturb('PUT', /\.jar$/, () => ({ status: 429, headers: { 'retry-after': '1' } }));
    expect((await library(server.spec()).succeed('deployAll')).stderr).toContain(
      '429 Too Many Requests; trying again in 1 s',
    );
  });
});

test("a lasting error shows the server's status, reason and the start of its body", async () => {
  const server = await mavenServer();
  server.disturb(
    'PUT',
    /\.jar$/,
    () => ({ status: 503, reason: 'Frozen', body: `Back at noon\n\u001b[2J${'.'.repeat(5000)}` }),
    99,
  );
  const { code, stderr } = await library(server.spec('retries: 1')).run('deployAll');
  expect([code, server.paths('PUT')]).toEqual([1, [JAR, JAR]]);
  expect(stderr).toMatch(/PUT \S+lib-1.0.jar was answered with 503 Frozen: Back at noon \[2J\.{300,400}…/);
});

test('an upload that is slow but moving does not time out', async () => {
  const server = createServer(async (request, response) => {
    for await (const _ of request) await sleep(20);
    response.writeHead(request.method === 'PUT' ? 201 : 404).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const spec = `specs: [{type: maven, repositoryUrl: "http://127.0.0.1:${(server.address() as AddressInfo).port}", timeout: 1s, retries: 0}]`;
  const project = library(spec, { 'build/libs/lib.jar': jar({ big: Buffer.alloc(10 * 1024 * 1024) }) });
  expect((await project.succeed('deployAll')).stdout).toContain('10.0 MiB');
});

describe('credentials', () => {
  test.each([
    ['{user: zoë, password: "pä:ss word"}', 'authorization', basic('zoë', 'pä:ss word')],
    ['{user: ada, token: abc123}', 'authorization', basic('ada', 'abc123')],
    ['{token: abc123}', 'authorization', 'Bearer abc123'],
    ['{header: {name: Private-Token, value: abc123}}', 'private-token', 'abc123'],
  ])('%s go with every request, but not across a redirect to another origin', async (auth, header, value) => {
    const [server, other] = [await mavenServer(), await mavenServer()];
    server.intercept = ({ url }) => ({
      status: 307,
      headers: { location: url.startsWith('/moved') ? other.url + url.slice(6) : `/moved${url}` },
    });
    await library(server.spec(`auth: ${auth}`)).succeed('deployAll');
    expect(new Set(server.requests.map(({ headers }) => headers[header]))).toEqual(new Set([value]));
    expect(new Set(other.requests.map(({ headers }) => headers[header]))).toEqual(new Set([undefined]));
    expect(other.files.get(JAR)).toEqual(jar());
  });

  test('that are wrong are tried once, and named by their variables', async () => {
    const server = await mavenServer();
    server.authorization = basic('ada', 'right');
    const project = library(server.spec('auth: {user: secret(U), password: secret(P)}') + manyFiles);
    expect(await project.refuse('deployAll', { U: 'ada', P: 'mistyped' })).toMatch(/401 Unauthorized.*from U and P/s);
    expect(server.requests).toHaveLength(1);
  });

  test('that are half given are refused', async () => {
    expect(
      await library(`specs: [{type: maven, repositoryUrl: "http://${DEAD}", auth: {user: ada}}]`).refuse('deployAll'),
    ).toContain('[auth-invalid]');
  });
});

test('a redirect that loops, or turns an upload into a page view, is a failure', async () => {
  const server = await mavenServer();
  const project = library(server.spec());
  server.disturb('PUT', /\.jar$/, () => ({ status: 303, headers: { location: '/login' } }));
  expect((await project.run('deployAll')).stderr).toContain('was redirected to the page');
  server.intercept = ({ url }) => ({ status: 302, headers: { location: url } });
  expect((await project.run('deployAll')).stderr).toContain('more than 8 times');
});

describe('a proxy', () => {
  test('gets every request, with its own credentials', async () => {
    const proxy = await mavenServer();
    await library(`specs: [{type: maven, repositoryUrl: "http://${DEAD}"}]`).succeed('deployAll', {
      HTTP_PROXY: proxy.url.replace('//', '//ada:p%40ss@'),
    });
    expect(
      proxy.requests.every(
        ({ url, headers }) =>
          url.startsWith(`http://${DEAD}/`) && headers['proxy-authorization'] === basic('ada', 'p@ss'),
      ),
    ).toBe(true);
    expect(proxy.files.size).toBe(12);
  });

  test.each([
    ['NO_PROXY', 'localhost', true],
    ['no_proxy', 'example.org, LOCALHOST', true],
    ['NO_PROXY', '*', true],
    ['NO_PROXY', '.localhost', true],
    ['NO_PROXY', 'localhost:PORT', true],
    ['NO_PROXY', 'localhost:2', false],
    ['NO_PROXY', 'host', false],
  ])('%s=%s exempts localhost: %s', async (name, value, isExempt) => {
    const server = await mavenServer();
    const project = library(server.spec('retries: 0').replace('127.0.0.1', 'localhost'));
    const env = { http_proxy: `ada:hunter22@${DEAD}`, [name]: value.replace('PORT', new URL(server.url).port) };
    const { code, stderr } = await project.run('deployAll', env);
    expect([code, stderr.includes(`through the proxy http://${DEAD}`), stderr.includes('hunter22')]).toEqual([
      isExempt ? 0 : 1,
      !isExempt,
      false,
    ]);
  });

  test('can be skipped for a subnet', async () => {
    const server = await mavenServer();
    await library(server.spec()).succeed('deployAll', { HTTP_PROXY: DEAD, NO_PROXY: '127.0.0.0/8' });
    expect(server.files.size).toBe(12);
  });
});

test('Ctrl-C stops the run, and says how to go on', async () => {
  const server = await mavenServer();
  const { child, done } = library(server.spec()).start(process.execPath, [CLI, 'deployAll']);
  server.disturb('PUT', /\.pom$/, () => (child.kill('SIGINT') ? 'handled' : undefined));
  expect(await done).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/Interrupted.*Run the same command again/s),
  });
});
