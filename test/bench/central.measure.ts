import { expect, test } from 'vitest';
import { portalSink } from '../fakes/sink.js';
import { CENTRAL_READY, twoModules } from '../support/central.js';
import { MIB, measured, writeLargeJar } from '../support/large-files.js';
import { sandbox } from '../support/sandbox.js';
import { bareNode, medians, modules, report, time, times } from './measure.js';

test('check', async () => {
  const project = sandbox({
    ...modules(50, [10, 10, 10]).files,
    'pom.yaml': `${CENTRAL_READY}modules: ["m*"]\nspecs: [{type: sonatype}]`,
  });
  const { node, check } = await medians(15, { node: bareNode(project), check: () => project.succeed('check') });
  report('check on 50 modules, median of 15', { check: `${time(check)}, ${times(check / node)} bare node` });
});

test('a large bundle', async () => {
  const server = await portalSink();
  const project = twoModules(
    `{type: sonatype, repositoryUrl: "${server.url}", auth: {token: abcdef}, autoPublish: false}`,
  );
  writeLargeJar(project.path('ui/build/libs/ui.jar'), 900);
  const run = await measured(project, 'deployAll');
  expect(server.requests.find(({ url }) => url.includes('/upload'))?.size).toBeGreaterThan(900 * MIB);
  report('A 900 MiB bundle, signed and uploaded', { time: time(run.seconds), 'peak memory': `${run.peakMib} MiB` });
});
