import { describe, expect, test } from 'vitest';
import { COORDINATES, jar, LOCAL_SPEC, library, sandbox } from '../support/sandbox.js';
import { texts } from '../support/xml.js';

const ROOT = 'group: org.example\nversion: 1.0\n';
const jarsOf = (...folders: string[]) =>
  Object.fromEntries(folders.map((folder) => [`${folder}/build/libs/main.jar`, jar(folder)]));
const planned = async (project, args = 'deployAll') =>
  (await project.json(`${args} --dry-run`)).deployments.flatMap(({ publications }) =>
    publications.map(({ artifactId, version }) => `${artifactId}:${version}`),
  );
const covered = async (project) =>
  (await project.json('tasks')).tasks.find(({ name }) => name === 'deployLocal').modules;

describe('modules', () => {
  const listed = (yaml = LOCAL_SPEC) =>
    sandbox({
      'pom.yaml': `${ROOT}modules: [core, "plugins/*", samples, "!plugins/old"]\n${yaml}`,
      'samples/pom.yaml': 'publish: false',
      'plugins/a/pom.yaml': 'dependencies: [{module: core}]',
      'plugins/notes/readme.txt': '',
      ...jarsOf('core', 'plugins/a', 'plugins/old', 'samples'),
    });

  test('are covered from a folder that only groups them, unless that has a pom.yaml of its own', async () => {
    const project = listed();
    expect(await planned(project, 'deployAll -C plugins')).toEqual(['a:1.0']);
    project.write({ 'plugins/pom.yaml': `group: other\nversion: 2.0\nmodules: [old]\n${LOCAL_SPEC}` });
    expect(await planned(project, 'deployAll -C plugins')).toEqual(['old:2.0']);
  });

  test('come from folders and globs; the root covers all, and a folder or --module one', async () => {
    const project = listed();
    expect(await planned(project)).toEqual(['core:1.0', 'a:1.0']);
    expect(await planned(project, 'deployAll -C plugins/a')).toEqual(['a:1.0']);
    expect(await planned(project, 'deployAll --module :core')).toEqual(['core:1.0']);
    expect(await project.refuse('deployAll --module cor')).toContain('Did you mean "core"?');
    expect(await project.refuse('deployAll -C samples')).toMatch(/publish: false.*nothing to publish/s);
  });

  test('a root with modules is published only with a main file or "packaging: pom"', async () => {
    expect(await planned(listed(`${LOCAL_SPEC}packaging: pom`))).toEqual(['project:1.0', 'core:1.0', 'a:1.0']);
    expect(await planned(listed().write(jarsOf('.')))).toEqual(['project:1.0', 'core:1.0', 'a:1.0']);
    expect(await planned(listed(`${LOCAL_SPEC}content: {artifact: build/libs/main.jar}`))).toEqual([
      'core:1.0',
      'a:1.0',
    ]);
  });

  test('a spec chooses among them, and a dependency that it leaves out is warned of', async () => {
    const project = listed('specs: [{type: local, directory: repo, modules: ["!core"]}]');
    expect(await planned(project)).toEqual(['a:1.0']);
    expect((await project.succeed('deployAll')).stderr).toMatch(
      /warning: plugins\/a depends on core, which deployLocal leaves out/,
    );
  });

  test('of settings.gradle count only if they are meant for publishing', async () => {
    const project = sandbox({
      'pom.yaml': ROOT,
      'settings.gradle.kts': `rootProject.name = "all"\ninclude(\n  ":a:core", // include("no")\n  "app",\n)\ninclude(":api")\n/* include("gone") */
project(":api").projectDir = file("libs/api")\nproject(":api").name = "renamed"\nnames.forEach { include(it) }`,
      'a/core/pom.yaml': '',
      'gone/pom.yaml': '',
      'app/build.gradle.kts': 'plugins { application } // no maven-publish',
      'libs/api/build.gradle.kts': 'plugins { `maven-publish` }',
    });
    expect(await covered(project)).toEqual(['a/core', 'libs/api']);
    expect((await project.pom('-C libs/api')).artifactId).toBe('renamed');
    expect((await project.pom()).artifactId).toBe('all');
    expect((await project.succeed('tasks')).stderr).toMatch(/This is provisional: Gradle was not started/);
  });

  test('of pom.xml count unless they skip the deploy', async () => {
    const project = sandbox({
      'pom.yaml': `${ROOT}content: {from: none}`,
      'pom.xml': '<project><modules><module>core</module><module>it</module></modules></project>',
      'core/pom.xml': '<project/>',
      'it/pom.xml': '<project><properties><maven.deploy.skip>true</maven.deploy.skip></properties></project>',
    });
    expect(await covered(project)).toEqual(['core']);
  });

  test('that share coordinates are both named', async () => {
    const project = sandbox({ 'pom.yaml': `${COORDINATES}${LOCAL_SPEC}modules: [a, b]`, ...jarsOf('a', 'b') });
    expect(await project.refuse('deployAll')).toMatch(
      /pom.yaml:2:13: .*both the module a and the module b as org.example:lib:1.0/,
    );
  });
});

describe('variants', () => {
  test.each([
    ['', 'lib:1.0-qa'],
    ['variantMode: artifactId', 'lib-qa:1.0'],
    ['variantMode: invisible', 'lib:1.0'],
    ['artifactId: other', 'other:1.0'],
    ['version: 2.0-SNAPSHOT\nvariantMode: version', 'lib:2.0-qa-SNAPSHOT'],
  ])('with "%s" are published as %s', async (yaml, coordinates) => {
    expect(await planned(library(`${LOCAL_SPEC}---\nvariant: qa\n${yaml}`))).toEqual([coordinates]);
  });

  test("are those of the module's own file, unless a spec or --variant chooses", async () => {
    const specs =
      'specs: [{type: local, directory: a}, {type: local, name: some, directory: b, variants: [default, a]}]';
    const project = library(`${specs}\n---\nvariant: a\n---\nvariant: b`, { '~/.gradle/pom.yaml': 'variant: home' });
    expect(await planned(project, 'deployLocal')).toEqual(['lib:1.0-a', 'lib:1.0-b']);
    expect(await planned(project, 'deployLocalSome')).toEqual(['lib:1.0', 'lib:1.0-a']);
    expect(await planned(project, 'deployAll --variant home')).toEqual(['lib:1.0-home']);
  });

  test('with the same coordinates are both named', async () => {
    const project = library(`${LOCAL_SPEC}variantMode: invisible\n---\nvariant: a\n---\nvariant: b`);
    expect(await project.refuse('deployAll')).toMatch(/\(variant a\) and .*\(variant b\)/);
  });

  test("a sibling dependency follows the sibling's variant, packaging and snapshot", async () => {
    const project = sandbox({
      'pom.yaml': `${ROOT}modules: [ui, app, tool]\nspecs: [{type: local, name: snapshot}]`,
      'ui/pom.yaml': 'packaging: aar\n---\nvariant: debug\n---\nvariant: release\nartifactId: ui-final',
      'app/pom.yaml': 'dependencies: [{module: ui}]\n---\nvariant: debug\n---\nvariant: release',
      'tool/pom.yaml': 'dependencies: [{module: ui}]',
    });
    const dependency = async (args: string) => {
      const { stdout } = await project.succeed(`print-effective-pom --format xml ${args}`);
      return ['artifactId', 'version', 'type'].flatMap((name) => texts(stdout, `dependencies/dependency/${name}`));
    };
    expect(await dependency('-C app --variant release')).toEqual(['ui-final', '1.0', 'aar']);
    expect(await dependency('-C app --variant debug --spec snapshot')).toEqual(['ui', '1.0-debug-SNAPSHOT', 'aar']);
    expect(await project.refuse('-C tool print-effective-pom')).toContain(
      'several variants to depend on: debug, release',
    );
  });
});
