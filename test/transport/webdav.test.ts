import { expect, test } from 'vitest';
import { WebDavServer } from '../fakes/webdav-server.js';
import { jar, library } from '../support/sandbox.js';

const JAR = '/share/repo/org/example/lib/1.0/lib-1.0.jar';

async function setUp(scheme = 'dav') {
  const server = await new WebDavServer().start();
  const project = library(`specs: [{type: maven, repositoryUrl: "${server.url.replace('http', scheme)}/share/repo"}]`);
  return { server, project };
}

test.each(['dav', 'dav:http'])('%s creates the collections, and moves each file into place', async (scheme) => {
  const { server, project } = await setUp(scheme);
  const { stdout } = await project.succeed('deployAll');
  expect([server.files.size, server.files.get(JAR)]).toEqual([12, jar()]);
  expect(server.paths('PUT').filter((path) => !path.endsWith('.part'))).toEqual([]);
  expect(server.paths('MKCOL')).not.toContain('/share/');
  expect(stdout).toContain(`<url>${server.url}/share/repo</url>`);
});

test('a MOVE whose answer is lost counts as done', async () => {
  const { server, project } = await setUp();
  server.disturb('MOVE', /\.jar\.\w+\.part/, async (_, { serve }) => ({ ...(await serve()), status: 502 }));
  await project.succeed('deployAll');
  expect([server.files.size, server.files.get(JAR)]).toEqual([12, jar()]);
});

test('a MOVE that fails leaves nothing behind', async () => {
  const { server, project } = await setUp();
  server.disturb('MOVE', /./, () => ({ status: 423, reason: 'Locked' }));
  expect((await project.run('deployAll')).stderr).toContain('423 Locked');
  expect(server.files.size).toBe(0);
});

test('a server without MOVE gets plain uploads', async () => {
  const { server, project } = await setUp();
  server.canMove = false;
  await project.succeed('deployAll');
  expect([server.files.size, server.files.get(JAR), server.paths('MOVE').length]).toEqual([12, jar(), 1]);
});
