import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { repository } from '../support/git.js';
import { jar, sandbox } from '../support/sandbox.js';
import { texts } from '../support/xml.js';

const APACHE = '\n      Apache License\n   Version 2.0, January 2004\n';

function checkout(files = {}, remote = 'git@github.com:Example/widgets.git') {
  const repo = repository({
    LICENSE: APACHE,
    'README.md': '# Widgets\n\n[![badge](x)](y)\n\nWidgets for *everyone*. And more.',
    ...files,
  });
  repo.git('remote', 'add', 'origin', remote);
  return repo.project;
}

test('a Gradle build that publishes nothing yet passes the check for Central after init', async () => {
  const project = checkout({
    'settings.gradle': "include 'core', 'cli', 'samples:basic'",
    'build.gradle': "allprojects {\n  group = 'org.example'\n  version = '1.10'\n}",
    'core/build.gradle': "plugins { id 'java-library' }",
    'cli/build.gradle': "plugins { id 'application' }",
    'samples/basic/build.gradle': "plugins { id 'java' }",
  });
  await project.succeed('init');
  expect(parse(project.read('pom.yaml'))).toEqual({
    group: 'org.example',
    version: '1.10',
    description: 'Widgets for everyone.',
    licenses: ['Apache-2.0'],
    developers: [{ name: 'Ada Example', email: 'ada@example.org' }],
    scm: { repoType: 'github.com', repoName: 'Example/widgets' },
    modules: ['core'],
    specs: [{ type: 'sonatype' }],
  });
  expect((await project.json('check')).deployments[0].coordinates).toEqual(['org.example:core:1.10']);
  const schema = /^# yaml-language-server: \$schema=(.+)/.exec(project.read('pom.yaml'))?.[1];
  expect(JSON.parse(project.read(String(schema)))).toEqual(JSON.parse(readFileSync('schema/pom.schema.json', 'utf8')));
});

test('a Maven build gets only what its pom.xml lacks, and passes once it is built', async () => {
  const pom =
    '<project><groupId>g.h</groupId><artifactId>lib</artifactId><version>2</version><name>Lib</name><description>Own</description></project>';
  const project = checkout(
    { 'pom.xml': pom, 'src/main/java/A.java': '', 'target/lib-2.jar': jar() },
    'https://ada:hunter22@git.example.org:8443/a/b/c.git',
  );
  await project.succeed('init --yes');
  const written = parse(project.read('pom.yaml'));
  expect(Object.keys(written)).toEqual(['licenses', 'developers', 'scm', 'content', 'specs']);
  expect(written.scm).toEqual({ repoType: 'git.example.org:8443', repoName: 'a/b/c' });
  expect((await project.json('check')).isComplete).toBe(true);
});

test("vanniktech's, LINE's and Jarbird's properties are taken up", async () => {
  const project = checkout({
    'settings.gradle': "include 'core'",
    'gradle.properties':
      'GROUP=org.example\nVERSION_NAME=3.0\nPOM_LICENCE_NAME=MIT\nprojectDescription=From LINE\nrepository.maven.work.release=https://example.org/r',
    'core/gradle.properties': 'POM_ARTIFACT_ID=widgets-core',
  });
  await project.succeed('init');
  expect(project.read('pom.yaml')).not.toMatch(/3\.0|From LINE/);
  expect(await project.pom('-C core')).toMatchObject({
    group: 'org.example',
    artifactId: 'widgets-core',
    version: '3.0',
    description: 'From LINE',
    licenses: [{ name: 'MIT' }],
    specs: [{ type: 'sonatype' }, { type: 'maven', name: 'work' }],
  });
});

test.each([
  [
    'MIT',
    'Copyright 2020\n\nPermission is hereby granted, free of charge, to any person … in all copies or\nsubstantial portions of it.',
  ],
  ['LGPL-3.0-only', 'GNU LESSER GENERAL PUBLIC LICENSE\n Version 3, 29 June 2007'],
  [
    'GPL-3.0-only',
    `GNU GENERAL PUBLIC LICENSE\n Version 3${' text'.repeat(200)} GNU Affero General Public License version 3`,
  ],
  ['EUPL-1.2', 'SPDX-License-Identifier: EUPL-1.2\n'],
])('%s is recognised', async (id, LICENSE) => {
  const project = checkout({ LICENSE });
  await project.succeed('init');
  expect(await project.pom()).toMatchObject({ group: 'io.github.example', licenses: [{ name: id }] });
});

test('what cannot be found is left to fill in, and named', async () => {
  const project = sandbox();
  expect((await project.succeed('init --yes')).stdout).toContain(
    'pom.yaml: group, description, licenses, developers, scm.',
  );
  expect(project.read('pom.yaml')).toContain('\n# group: org.example\n');
});

test('no file is ever overwritten; the home layer and a workflow can be added later', async () => {
  const { project } = repository({ 'pom.yml': '# mine' });
  expect(await project.refuse('init')).toContain('pom.yml: error: This file exists');
  await project.succeed('init --home --workflow');
  expect(parse(project.read('~/.gradle/pom.yaml')).developers[0].name).toBe('Ada Example');
  expect(parse(project.read('.github/workflows/publish.yml')).jobs.publish.steps.at(-1).run).toBe('deployer deployAll');
  project.write({ '~/.gradle/pom.yaml': '# mine too' });
  expect((await project.json('init --home --workflow')).written).toEqual([]);
  expect([project.has('pom.yaml'), project.read('~/.gradle/pom.yaml')]).toEqual([false, '# mine too']);
});

describe('--standalone', () => {
  const pom = `<project><parent><groupId>p</groupId><artifactId>parent</artifactId><version>7</version></parent>
    <artifactId>lib</artifactId><version>\${revision}</version>
    <properties><revision>1.10</revision><home>\${env.HOME}</home></properties>
    <dependencies><dependency><groupId>a</groupId><artifactId>managed</artifactId></dependency></dependencies>
    <profiles><profile><id>new</id><activation><jdk>[9,)</jdk></activation><properties><p>1</p></properties><build/></profile>
      <profile><id>manual</id><properties><p>2</p></properties></profile></profiles><build/></project>`;

  test('carries over what consumers read, and lists the rest', async () => {
    const project = sandbox({ 'pom.xml': pom });
    expect((await project.succeed('init --standalone')).stderr).toContain(
      'Left out: <build>, <build> of profile new, profile manual.',
    );
    const { stdout } = await project.succeed('print-effective-pom --format xml');
    const paths = [
      'groupId',
      'version',
      'parent/version',
      'properties/home',
      'profiles/profile/id',
      'dependencies/dependency/artifactId',
    ];
    expect(paths.flatMap((path) => texts(stdout, path))).toEqual(['p', '1.10', '7', '${env.HOME}', 'new', 'managed']);
    // The parent may manage the scope.
    expect(texts(stdout, 'dependencies/dependency/scope')).toEqual([]);
  });

  test('needs a pom.xml', async () => {
    expect(await sandbox().refuse('init --standalone')).toContain('there is none here');
  });
});

test('before init, a check says how to begin', async () => {
  expect(await sandbox({ 'settings.gradle': "include 'a'", 'a/build.gradle': '' }).refuse('check')).toContain(
    '"deployer init"',
  );
});

test.each([
  ['src/main/java/A.java', '', undefined],
  ['src/main/kotlin/A.kt', '', { docs: 'empty' }],
  ['src/main/kotlin/A.kt', "plugins { id 'org.jetbrains.dokka' }", undefined],
  ['src/main/java/A.java', "plugins { id 'com.android.library' }", { docs: 'empty' }],
])('a Gradle project with %s and the script %j gets the content %j', async (source, script, content) => {
  const project = checkout({ 'build.gradle': script, [source]: '' });
  await project.succeed('init');
  expect(parse(project.read('pom.yaml')).content).toEqual(content);
});
