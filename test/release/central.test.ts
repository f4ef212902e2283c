import { expect, test } from 'vitest';
import { withPortal } from '../support/central.js';
import { Repository } from '../support/git.js';

test('a release that Central rejects is taken back, and one whose publication fails is finished', async () => {
  const { server, project } = await withPortal('retries: 0');
  const repo = new Repository(project).commit('Begin').addRemote();
  const before = repo.snapshot();
  server.objections = { ui: ['Something is wrong'] };
  const { stderr } = await project.run('release --release-version 2.0');
  expect(stderr).toMatch(/Something is wrong.*as it was/s);
  // The checks and the deploy both load the key.
  expect(stderr.match(/Signing with/g)).toHaveLength(1);
  expect(repo.snapshot()).toBe(before);

  server.objections = {};
  server.disturb('POST', /deployment\/[\w-]+$/, () => ({ status: 500 }));
  expect((await project.run('release --release-version 2.0')).stderr).toContain('2.0 is not finished');
  await project.succeed('release --release-version 2.0');
  expect([server.accepted.length, server.uploads()]).toEqual([1, 2]);
  expect(repo.subjects()).toEqual(['Start 2.1-SNAPSHOT', 'Release 2.0', 'Begin']);
});
