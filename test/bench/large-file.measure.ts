import { statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { newKey } from '../support/keys.js';
import { library } from '../support/sandbox.js';
import { measured, report, time, writeLargeJar } from './measure.js';
import { sink } from './sink.js';

test('2 GiB', async () => {
  const server = await sink(0);
  const project = library(`specs: [{type: maven, repositoryUrl: "${server.url}"}]`);
  writeLargeJar(project.path('build/libs/lib.jar'), 2048);
  const key = await newKey({ type: 'rsa', rsaBits: 4096, subkeys: [], passphrase: 'key words' });
  const run = await measured(project, 'deployAll', { SIGNING_KEY: key.armored, SIGNING_PASSWORD: 'key words' });
  expect(server.files.get('/org/example/lib/1.0/lib-1.0.jar')?.size).toBe(
    statSync(project.path('build/libs/lib.jar')).size,
  );
  expect(server.files.has('/org/example/lib/1.0/lib-1.0.jar.asc')).toBe(true);
  report('One 2 GiB file, signed with RSA-4096 and uploaded', {
    time: time(run.seconds),
    'peak memory': `${run.peakMib} MiB`,
  });
});
