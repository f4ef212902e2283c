import { expect, test } from 'vitest';
import { jar, sandbox } from '../support/sandbox.js';
import { texts } from '../support/xml.js';
import { artifactsIn, dependencies, pom, pomOf } from './support.js';

const BUILD = `val scala3 = "3.3.4"
ThisBuild / crossScalaVersions := Seq("2.13.15", scala3)
lazy val noPublish = Seq(publish / skip := true)

lazy val root = (project in file("."))
  .aggregate(core, json, samples)
  .settings(noPublish)
lazy val core = project
lazy val json = project.in(file("modules/json")).dependsOn(core)
lazy val samples = project.settings(
  publish / skip := true
)`;

function built(folder: string, name: string, scala: string, version = '1.0', body = '') {
  const path = `${folder}/target/scala-${scala === '3' ? '3.3.4' : scala}/${name}_${scala}-${version}`;
  return {
    [`${path}.pom`]: pom(`org.example:${name}_${scala}:${version}`, body),
    [`${path}.jar`]: jar(path),
    [`${path}-sources.jar`]: jar(),
  };
}

const crossBuilt = (scala: string) => ({
  ...built('core', 'core', scala),
  ...built('modules/json', 'lib-json', scala, '1.0', dependencies(`org.example:core_${scala}:1.0`)),
  ...built('samples', 'samples', scala),
});

const project = (files = {}) =>
  sandbox({ 'pom.yaml': 'version: 1.0\nspecs: [{type: local, directory: repo}]', 'build.sbt': BUILD, ...files });

test('each Scala version is published under its suffix, also when the module is renamed', async () => {
  const all = project({
    ...crossBuilt('2.13'),
    ...crossBuilt('3'),
    ...built('core', 'core', '3', '1.0-RC1'),
    'core/pom.yaml': 'artifactId: lib-core',
  });
  await all.succeed('deployAll');
  const stems = ['lib-core_2.13', 'lib-core_3', 'lib-json_2.13', 'lib-json_3'];
  expect(artifactsIn(all)).toEqual(
    stems.flatMap((name) => ['-sources.jar', '.jar', '.pom'].map((end) => `${name}-1.0${end}`)),
  );
  expect(texts(pomOf(all, 'org.example:lib-json_3:1.0'), 'dependencies/dependency/artifactId')).toEqual(['lib-core_3']);
});

test.each([
  [{}, /made no POM in core\/target.*sbt \+package \+packageSrc \+packageDoc \+makePom/s],
  [crossBuilt('2.13'), /has not built core for Scala 3/],
  [built('core', 'core', '3', '0.9'), /no build of version 1.0, only core_3-0.9.pom/],
])('what is not built is named: %#', async (files, expected) => {
  expect(await project(files).refuse('deployAll')).toMatch(expected);
});

test('projects that only sbt can find are warned of', async () => {
  const build = `${BUILD}\n/* two\nlines */\nlazy val both = crossProject(JVMPlatform, JSPlatform).in(file("both"))`;
  expect((await project({ 'build.sbt': build }).succeed('tasks')).stderr).toMatch(
    /^build.sbt:15: warning: These projects are left out/,
  );
});
