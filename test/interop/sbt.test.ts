import { join } from 'node:path';
import { expect, test } from 'vitest';
import { artifactsIn, pomOf } from '../builds/support.js';
import { CACHE, fillOnce, LOOPBACK_ONLY } from '../support/cache.js';
import { condaProgram } from '../support/conda.js';
import { repository } from '../support/git.js';
import { type Sandbox, sandbox } from '../support/sandbox.js';
import { tool } from '../support/tools.js';
import { texts } from '../support/xml.js';

const [SBT, SBT_CACHE] = ['1.12.6', join(CACHE, 'sbt')];

const BUILD = {
  LICENSE: 'MIT License',
  'README.md': 'Widgets.',
  'project/build.properties': `sbt.version=${SBT}`,
  'version.sbt': 'ThisBuild / version := "1.0"',
  'build.sbt': `ThisBuild / organization := "org.example"
ThisBuild / scalaVersion := "2.13.18"
ThisBuild / crossScalaVersions := Seq("2.13.18", "3.3.7")

lazy val root = (project in file(".")).aggregate(core, json).settings(publish / skip := true)
lazy val core = project.settings(name := "Widgets Core")
lazy val json = project.in(file("modules/json")).dependsOn(core)`,
  'core/src/main/scala/Core.scala': 'class Core',
  'modules/json/src/main/scala/Json.scala': 'class Json extends Core',
};

async function sbt(project: Sandbox, args: string[], env = {}) {
  // Without this, sbt asks further hosts for whatever Maven Central lacks.
  project.write({ '~/repositories': '[repositories]\nlocal\nmaven-central\n' });
  const settings = [
    `sbt.repository.config=${project.path('~/repositories')}`,
    'sbt.override.build.repos=true',
    `user.home=${project.home}`,
    `sbt.boot.directory=${SBT_CACHE}/boot`,
    'sbt.server.autostart=false',
  ];
  const flags = ['-batch', '-J-XX:TieredStopAtLevel=1', ...settings.map((setting) => `-D${setting}`)];
  const COURSIER_CACHE = join(SBT_CACHE, 'coursier');
  await tool(project, await condaProgram('sbt', SBT), [...flags, ...args], { ...env, COURSIER_CACHE });
}

test('a cross build gets from no set-up to Central with the command that check names', async () => {
  const repo = repository(BUILD);
  const { project } = repo;
  repo.git('remote', 'add', 'origin', 'https://github.com/example/widgets');
  await project.succeed('init');
  const tasks = String(/Build it with "sbt (.*)"/.exec((await project.succeed('check')).stderr)?.[1]).split(' ');
  await fillOnce(SBT_CACHE, SBT, () => sbt(sandbox(BUILD), tasks, process.env));
  await sbt(project, ['-Dsbt.offline=true', ...LOOPBACK_ONLY, ...tasks]);

  expect((await project.json('check')).isComplete).toBe(true);
  await project.succeed('stage repo deploySonatype');
  const stems = ['json_2.13', 'json_3', 'widgets-core_2.13', 'widgets-core_3'];
  expect(artifactsIn(project)).toEqual(
    stems.flatMap((name) => ['-javadoc.jar', '-sources.jar', '.jar', '.pom'].map((end) => `${name}-1.0${end}`)),
  );
  const pom = pomOf(project, 'org.example:json_3:1.0');
  expect(texts(pom, 'dependencies/dependency/artifactId')).toEqual(['widgets-core_3', 'scala3-library_3']);
  expect(texts(pom, 'licenses/license/name')).toEqual(['MIT']);
});
