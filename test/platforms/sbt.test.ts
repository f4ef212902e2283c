import { expect, test } from 'vitest';
import { artifactsIn, pomOf } from '../builds/support.js';
import { LOCAL_SPEC, sandbox } from '../support/sandbox.js';
import { addSbt, expectAsSbtPublishes, fetchForSbt, HEADER, sbtBuild, sbtCase, usualFiles } from '../support/sbt.js';
import { texts } from '../support/xml.js';

const PLUGINS = `addSbtPlugin("org.portable-scala" % "sbt-scalajs-crossproject" % "1.3.2")
addSbtPlugin("org.portable-scala" % "sbt-scala-native-crossproject" % "1.3.2")
addSbtPlugin("org.scala-js" % "sbt-scalajs" % "1.20.2")
addSbtPlugin("org.scala-native" % "sbt-scala-native" % "0.5.10")
addSbtPlugin("com.eed3si9n" % "sbt-projectmatrix" % "0.11.0")`;

test("a cross project in the root's folder is published without the root", async () => {
  const project = await addSbt(sbtCase('cross-project'));
  await fetchForSbt('cross-project', project);
  await project.succeed('deployAll --build');
  expect(artifactsIn(project, 'build/repo')).toEqual(usualFiles('widgets_2.13-1.0', 'widgets_sjs1_2.13-1.0'));
});

test('the platforms of a cross project or a matrix are one module, and follow its pom.yaml', async () => {
  const project = sandbox(
    sbtBuild({
      'project/plugins.sbt': PLUGINS,
      'build.sbt': `${HEADER}
lazy val top = (project in file(".")).aggregate(core.jvm, core.js, core.native).aggregate(json.projectRefs: _*)
  .settings(publish / skip := true, crossScalaVersions := Nil)
lazy val core = crossProject(JVMPlatform, JSPlatform, NativePlatform).crossType(CrossType.Pure).in(file("modules/core"))
  .jvmSettings(crossScalaVersions += "3.3.7")
lazy val json = projectMatrix.jvmPlatform(Seq("2.13.18", "3.3.7")).jsPlatform(Seq("2.13.18"))
lazy val user = project.dependsOn(core.js).enablePlugins(ScalaJSPlugin)`,
      'modules/core/src/main/scala/Core.scala': 'class Core',
    }),
  );
  await fetchForSbt('platforms', project, ['+packageDoc', '+compile']);
  await (await addSbt(project)).succeed('deployAll');
  await expectAsSbtPublishes(project);

  project.write({
    'pom.yaml': LOCAL_SPEC.replace('repo', 'renamed'),
    'modules/core/pom.yaml': 'artifactId: base\nversion: 2.0',
    'json/pom.yaml': 'artifactId: yaml',
    'user/pom.yaml': 'publish: true',
  });
  await project.succeed('deployAll');
  expect(artifactsIn(project, 'renamed')).toEqual(
    usualFiles(
      ...['_2.13', '_3', '_sjs1_2.13', '_native0.5_2.13'].map((suffix) => `base${suffix}-2.0`),
      ...['_2.13', '_3', '_sjs1_2.13'].map((suffix) => `yaml${suffix}-1.0`),
      'user_sjs1_2.13-1.0',
    ),
  );
  expect(project.read('renamed/org/example/user_sjs1_2.13/1.0/user_sjs1_2.13-1.0.pom')).toMatch(
    /base_sjs1_2.13<\/artifactId>\s*<version>2.0</,
  );
});

test('a plugin is published under its suffix alone, where sbt would add the legacy names', async () => {
  const project = await addSbt(sbtCase('plugin-name', { 'project/build.properties': 'sbt.version=1.10.7' }));
  await fetchForSbt('plugin for 1.10.7', project);
  expect((await project.succeed('deployAll --build')).stderr).toContain('sbtPluginPublishLegacyMavenStyle := false');
  await expectAsSbtPublishes(project, 'build/repo', /sbt-widgets-1\.0/);
});

test('sbt 1.5 is asked too, but its plugins are refused', async () => {
  const project = sandbox(
    sbtBuild(
      {
        'build.sbt': `${HEADER}lazy val core = project.settings(crossScalaVersions += "2.12.21")
lazy val plugin = project.settings(sbtPlugin := true, scalaVersion := "2.12.21", publish / skip := !sys.env.contains("PLUGIN"))`,
      },
      '1.5.8',
    ),
  );
  await fetchForSbt('1.5.8', project);
  await (await addSbt(project)).succeed('deployAll');
  await expectAsSbtPublishes(project);
  expect(await project.refuse('check --build', { PLUGIN: 'yes' })).toContain('sbt before 1.9');
});

test('a build that signs while it packages signs nothing', async () => {
  const project = sandbox(
    sbtBuild({
      'project/plugins.sbt': `addSbtPlugin("com.github.sbt" % "sbt-pgp" % "2.3.1")`,
      'build.sbt': `${HEADER}
publish / skip := true
lazy val signed = project.settings(publishM2 / packagedArtifacts := PgpKeys.signedArtifacts.value)
lazy val unsigned = project.settings(PgpKeys.publishSigned := {})
lazy val remote = project.settings(publish / packagedArtifacts := sys.error("This may sign."))`,
    }),
  );
  await fetchForSbt('sbt-pgp', project);
  const { stderr } = await (await addSbt(project)).succeed('deployAll');
  expect(stderr).toContain('The build runs "signedArtifacts"');
  expect(stderr).toContain('redefines "publish / packagedArtifacts" in "remote"');
  expect(artifactsIn(project)).toEqual(usualFiles('remote_2.13-1.0', 'signed_2.13-1.0'));
  expect(project.list('.').filter((name) => name.endsWith('.asc'))).toEqual([]);
  expect(texts(pomOf(project, 'org.example:signed_2.13:1.0'), 'name')).toEqual(['signed']);
});
