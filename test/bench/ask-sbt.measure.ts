import { rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { artifactsIn } from '../builds/support.js';
import { sandbox } from '../support/sandbox.js';
import { addSbt, HEADER, sbt, sbtBuild } from '../support/sbt.js';
import { medians, report, time, times } from './measure.js';

const RUNS = 3;

test('asking sbt', async () => {
  const names = ['a', 'b', 'c'];
  const sources = names.map((name) => [
    `${name}/src/main/scala/${name}.scala`,
    `package ${name}\ncase class C(n: Int)`,
  ]);
  const script = `${HEADER}ThisBuild / crossScalaVersions := Seq("2.13.18", "3.3.7")
${names.map((name) => `lazy val ${name} = project`).join('\n')}`;
  const project = await addSbt(sandbox(sbtBuild({ 'build.sbt': script, ...Object.fromEntries(sources) })));
  const remove = (...paths: string[]) => {
    for (const path of paths) rmSync(project.path(path), { recursive: true, force: true });
  };
  // Each run starts as after "sbt clean", with the build's own files compiled.
  const cleanly = (work: () => Promise<unknown>) => () => {
    remove('repo', '.deployer', '~/own', '~/empty-cache', ...names.map((name) => `${name}/target`));
    return work();
  };
  await project.succeed('check --build');
  const { alone, asked, first } = await medians(RUNS, {
    alone: cleanly(() => sbt(project, `-Dmaven.repo.local=${project.path('~/own')}`, '+publishM2')),
    asked: cleanly(() => project.succeed('deployAll')),
    first: cleanly(() => project.succeed('deployAll', { XDG_CACHE_HOME: project.path('~/empty-cache') })),
  });
  expect(artifactsIn(project)).toHaveLength(24);
  report(`3 sbt projects for 2 Scala versions, into a folder, median of ${RUNS}`, {
    'sbt +publishM2': time(alone),
    'deployer deployAll': `${time(asked)}  ${times(asked / alone)}`,
    'the first on a machine': `${time(first)}  ${times(first / alone)}`,
  });
});
