import { mkdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { run } from '../../src/api/run.js';
import { askSbt } from '../../src/builds/sbt/ask.js';
import { addSbt, sbtCase } from '../support/sbt.js';

test('the model has the POMs and the kinds of files, and nothing is compiled', async () => {
  const project = await addSbt(
    sbtCase('plugin-name', {
      'build.sbt': 'name := "sbt-widgets"\nsbtPlugin := true\nversion := "1.0"',
      'src/main/scala/Broken.scala': 'not Scala',
    }),
  );
  const scratch = project.path('~/a scratch folder');
  mkdirSync(scratch);
  const others = { stated: { version: '2.0' }, fallback: { group: 'org.home' }, isWanted: false, selections: [] };
  const question = { root: project.root, depth: 'model', projects: {}, others, properties: {}, arguments: [] } as const;
  // With a cache of its own, this run compiles deployer's command.
  const env = { ...project.env, XDG_CACHE_HOME: undefined };
  const { projects } = await run({ cwd: project.root, env }, (context) => askSbt(question, scratch, context));

  const publication = {
    group: 'org.home',
    artifactId: 'sbt-widgets_2.12_1.0',
    version: '2.0',
    artifacts: ['javadoc', 'sources', undefined].map((classifier) => ({ classifier, extension: 'jar' })),
  };
  expect(projects).toMatchObject([{ folder: project.root, artifactId: 'sbt-widgets', publications: [publication] }]);
  expect(projects[0].own).toEqual({ version: '1.0' });
  expect(readFileSync(projects[0].publications[0].pom, 'utf8')).toContain('<artifactId>sbt-widgets_2.12_1.0<');
  expect(project.list('~/.cache/deployer').filter((name) => name.endsWith('/Ask.class'))).toHaveLength(1);
});
