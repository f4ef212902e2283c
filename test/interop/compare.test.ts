import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { strFromU8, unzipSync } from 'fflate';
import { describe, expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { addGradle } from '../support/gradle.js';
import { coordinatesXml, fetchPlugins, MAVEN_CACHE, PLUGINS, pomXml } from '../support/maven.js';
import { type Files, jar, REPOSITORY, type Sandbox, sandbox } from '../support/sandbox.js';

// The builds are real. What is judged is a script that stages a prepared folder, so that each difference is known.

const INSTALL = 'org.apache.maven.plugins:maven-install-plugin:3.1.3';
const CENTRAL = 'org.sonatype.central:central-publishing-maven-plugin:0.8.0';
const STAGING = 'org.sonatype.plugins:nexus-staging-maven-plugin:1.7.0';
const GPG = 'org.apache.maven.plugins:maven-gpg-plugin:3.2.7';
const SUREFIRE = 'org.apache.maven.plugins:maven-surefire-plugin:3.5.2';
const STEM = 'org/example/lib/1.0/lib-1.0';

const STAGER = `const { cpSync, writeFileSync } = require('node:fs');
  const [command, folder] = process.argv.slice(2);
  if (command === 'init') writeFileSync('pom.yaml', '# Nothing is missing.\\n');
  else cpSync(__dirname + '/staged', folder, { recursive: true }), cpSync('pom.yaml', __dirname + '/seen.yaml');`;

function compare(project: Sandbox, ...args: string[]) {
  const env = { JAVA_HOME: process.env.JAVA_HOME, MAVEN_OPTS: `-Duser.home=${project.home} -XX:TieredStopAtLevel=1` };
  const all = [join(REPOSITORY, 'scripts/compare/main.mjs'), '.', '--expected', project.path('~/expected'), ...args];
  return project.start(process.execPath, all, env).done;
}

/** Runs the own build once, and gives what it published, without checksums and metadata. */
async function record(project: Sandbox, ...args: string[]) {
  const { code, output } = await compare(project, '--own-runs', '1', ...args);
  expect(code, output).toBe(0);
  const names = project.list('~/expected/run-1').filter((name) => /\.(pom|jar|module|asc)$/.test(name));
  return Object.fromEntries(names.map((name) => [name, project.bytes(`~/expected/run-1/${name}`)]));
}

async function judge(project: Sandbox, staged: Files, ...args: string[]) {
  const files = Object.entries(staged).map(([name, content]) => [`staged/${name}`, content]);
  const stager = sandbox({ 'stager.cjs': STAGER, ...Object.fromEntries(files) });
  return { stager, ...(await compare(project, '--deployer', stager.path('stager.cjs'), ...args)) };
}

function withEntry(archive: Uint8Array, name: string, change: (text: string) => string) {
  const entries = unzipSync(archive);
  return jar({ ...entries, [name]: change(strFromU8(entries[name] ?? new Uint8Array())) });
}

const plugin = (coordinates: string, body = '') => `<plugin>${coordinatesXml(coordinates)}${body}</plugin>`;

async function mavenProject({ plugins = '', body = '', version = '1.0' } = {}) {
  const pinned = [PLUGINS.resources, PLUGINS.compiler, PLUGINS.jar, PLUGINS.deploy, INSTALL, SUREFIRE];
  await fetchPlugins(...pinned);
  const build = `<build><plugins>${pinned.map((each) => plugin(each)).join('')}${plugins}</plugins></build>`;
  const mirror = `<mirror><id>cache</id><mirrorOf>*</mirrorOf><url>${pathToFileURL(MAVEN_CACHE)}</url></mirror>`;
  return sandbox({
    'pom.xml': pomXml(`org.example:lib:${version}`, `<description>Widgets</description>${body}${build}`),
    'src/main/resources/data.txt': 'one\n',
    '~/.m2/settings.xml': `<settings><mirrors>${mirror}</mirrors></settings>`,
  });
}

async function gradleProject(more = '') {
  const project = sandbox({
    'settings.gradle': "rootProject.name = 'lib'",
    'build.gradle': `plugins { id 'java-library'; id 'maven-publish'; id 'signing' }
      group = 'org.example'
      version = '1.0'
      publishing.publications { lib(MavenPublication) { from components.java; pom.description = 'Widgets' } }
      signing { sign publishing.publications }
      ${more}`,
    'src/main/resources/data.txt': 'one\n',
  });
  await addGradle(project);
  return project;
}

test.each([
  ['Maven', mavenProject, ['.jar', '.pom']],
  ['Gradle', gradleProject, ['.jar', '.module', '.pom']],
])('equal results of %s are the same, and each kind of difference is found', async (_, create, ends) => {
  const project = await create();
  const before = project.list('.');
  const own = await record(project);
  expect(Object.keys(own)).toEqual(ends.map((end) => STEM + end));

  const same = await judge(project, { ...own, [`${STEM}-sources.jar`]: jar(), [`${STEM}.pom.asc`]: 'signature' });
  expect([same.code, same.stdout]).toEqual([0, expect.stringContaining(`Added by deployer:\n  ${STEM}-sources.jar`)]);
  expect(same.stdout).toMatch(/^Same: /m);
  expect(same.stderr).toBe('Publishing with deployer\n');

  const { [`${STEM}.jar`]: archive, ...withoutJar } = own;
  const missing = await judge(project, { ...withoutJar, [`${STEM}-tests.jar`]: jar() });
  expect(missing.code, missing.output).toBe(1);
  expect(missing.stdout).toContain(`Only the build publishes:\n  ${STEM}.jar\n`);
  expect(missing.stdout).toContain(`Only deployer publishes:\n  ${STEM}-tests.jar\n`);

  const changed = await judge(project, {
    ...own,
    [`${STEM}.pom`]: own[`${STEM}.pom`].toString().replace('Widgets', 'Gadgets'),
    [`${STEM}.jar`]: withEntry(
      withEntry(archive, 'data.txt', () => 'two\n'),
      'new.txt',
      () => '',
    ),
  });
  expect(changed.code, changed.output).toBe(1);
  expect(changed.stdout).toContain('- project/description = Widgets\n    + project/description = Gadgets\n');
  expect(changed.stdout).toContain("data.txt\n      - one\n      + two\n    new.txt\n      only in deployer's archive");
  expect(project.list('.')).toEqual(before);
});

describe('Gradle', () => {
  test('only the lines that vary between two runs are excused, and a digest must be true', async () => {
    const project = await gradleProject("jar.manifest.attributes(Made: System.nanoTime(), Title: 'Widgets')");
    const own = await record(project);
    const withManifest = (from: RegExp, to: string) => {
      const archive = withEntry(own[`${STEM}.jar`], 'META-INF/MANIFEST.MF', (text) => text.replace(from, to));
      const module = JSON.parse(own[`${STEM}.module`].toString());
      for (const file of module.variants.flatMap(({ files }) => files)) {
        file.size = archive.length;
        for (const key of ['md5', 'sha1', 'sha256', 'sha512'])
          file[key] = createHash(key).update(archive).digest('hex');
      }
      return { ...own, [`${STEM}.jar`]: archive, [`${STEM}.module`]: `${JSON.stringify(module, null, 2)}\n` };
    };

    const later = await judge(project, withManifest(/Made: \d+/, 'Made: 1'));
    expect(later.code, later.output).toBe(0);
    expect(later.stdout).toContain(`Varies between runs of the build itself:\n  ${STEM}.jar\n    META-INF/MANIFEST.MF`);
    const renamed = await judge(project, withManifest(/Widgets/, 'Gadgets'));
    expect([renamed.code, renamed.stdout]).toEqual([1, expect.stringContaining('+ Title: Gadgets')]);
    const stale = await judge(project, {
      ...withManifest(/Made: \d+/, 'Made: 1'),
      [`${STEM}.module`]: own[`${STEM}.module`],
    });
    expect([stale.code, stale.stdout]).toEqual([1, expect.stringMatching(/\+ variants\[apiElements\].*\.sha256 = /)]);
  });

  test('what the build holds back from its remote repository is held back', async () => {
    const project = await gradleProject(`publishing {
        publications { internal(MavenPublication) { artifactId = 'internal' } }
        repositories { maven { name = 'remote'; url = 'https://127.0.0.1:1' } }
      }
      publishInternalPublicationToRemoteRepository.onlyIf { false }`);
    expect(Object.keys(await record(project)).join()).not.toContain('internal');
  });

  test('a build that would upload along the way is refused', async () => {
    const project =
      await gradleProject(`publishing.repositories { maven { name = 'remote'; url = 'https://127.0.0.1:1' } }
      jar.finalizedBy('publishLibPublicationToRemoteRepository')`);
    const { code, stderr } = await compare(project, '--own-runs', '1');
    expect([code, stderr]).toEqual([2, expect.stringContaining('RemoteRepository would run, and may upload')]);
  });
});

describe('Maven', () => {
  const signing = plugin(GPG, '<executions><execution><goals><goal>sign</goal></goals></execution></executions>');

  describe.each(['1.0', '1.0-SNAPSHOT'])('version %s', (version) => {
    test.each([
      ['Central', CENTRAL, ['centralBaseUrl', 'centralSnapshotsUrl']],
      ['Nexus', STAGING, ['nexusUrl']],
    ])("the %s plugin does not reach the POM's server", async (_, client, keys) => {
      await fetchPlugins(client, GPG);
      let requests = 0;
      const server = createServer((_request, response) => response.writeHead(500).end(String(++requests)));
      await once(server.listen(0, '127.0.0.1'), 'listening');
      onTestFinished(() => void server.close());
      const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
      const settings = keys.map((key) => `<${key}>${url}</${key}>`).join('');
      const project = await mavenProject({
        version,
        body: `<distributionManagement><repository><id>remote</id><url>${url}</url></repository></distributionManagement>`,
        plugins: signing + plugin(client, `<extensions>true</extensions><configuration>${settings}</configuration>`),
      });
      const own = Object.entries(await record(project));
      const stem = `org/example/lib/${version}/lib-${version}`;
      expect([own.length, requests]).toEqual([2, 0]);
      const result = await judge(project, { [`${stem}.jar`]: own[0][1], [`${stem}.pom`]: own[1][1] });
      expect(result.stdout).toBe('Same: 2 files (2 byte for byte, 0 added).\n');
    });
  });

  test('an unknown goal in the deploy phase is refused before it runs', async () => {
    await fetchPlugins(PLUGINS.exec);
    const execution =
      '<executions><execution><phase>deploy</phase><goals><goal>exec</goal></goals></execution></executions>';
    const project = await mavenProject({ plugins: plugin(PLUGINS.exec, execution) });
    const { code, stderr } = await compare(project, '--own-runs', '1');
    expect([code, stderr]).toEqual([2, expect.stringContaining('runs exec-maven-plugin:exec, which may upload')]);
  });

  test('profiles and arguments reach both sides, and a kept result serves only the same ones', async () => {
    const properties = '<properties><maven.deploy.skip>true</maven.deploy.skip></properties>';
    const project = await mavenProject({
      body: `${properties}<profiles><profile><id>release</id>${properties.replace('true', '${held}')}</profile></profiles>`,
    });
    const nothing = await compare(project, '--own-runs', '1');
    expect([nothing.code, nothing.stderr]).toEqual([2, expect.stringContaining('published nothing')]);

    const args = ['--profiles', 'release', '--argument=-Dheld=false'];
    const { stager, code } = await judge(project, await record(project, ...args), ...args);
    expect([code, parse(stager.read('seen.yaml'))]).toEqual([
      0,
      { build: { profiles: ['release'], arguments: ['-Dheld=false'] } },
    ]);
    const other = await judge(project, {});
    expect([other.code, other.stderr]).toEqual([2, expect.stringContaining('Delete it, or name another folder')]);
  });
});
