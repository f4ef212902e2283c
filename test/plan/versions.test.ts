import { describe, expect, test } from 'vitest';
import { artifactsIn, classFile, moduleOf, pomOf, ROOT, stem } from '../builds/support.js';
import { mavenServer } from '../fakes/maven-server.js';
import { jar, LOCAL_SPEC, library, sandbox } from '../support/sandbox.js';
import { texts } from '../support/xml.js';

const LIB = 'org.example:lib:1.0';

function listOf(xml: string, list = 'dependencies') {
  const versions = texts(xml, `${list}/dependency/version`);
  return texts(xml, `${list}/dependency/artifactId`).map((name, index) => `${name}:${versions[index]}`);
}

describe('dependencies.yml', () => {
  const SHADED = jar({ 'org/mine/cache/Cache.class': classFile(8) });
  const line = (files = {}) =>
    sandbox({
      'pom.yaml': `${ROOT}${LOCAL_SPEC}content: {from: none}\ndependencies: []`,
      'settings.gradle':
        "includeWithFlags ':core', 'java', 'publish', 'shade'\nincludeWithFlags ':bom', 'bom'\nincludeWithFlags ':it', 'java'",
      'dependencies.yml': `boms: [org.platform:platform-bom:2.1]
org.json:
  json-core: {version: &JSON '2.10'}
  json-bind: {version: *JSON, exclusions: ['org.notes:nullness'], javadocs: ['https://example.org']}
org.cache:
  cache: {version: '17.0', relocations: [{from: org.cache, to: org.mine.cache}]}`,
      'core/pom.yaml': 'dependencies: [org.json:json-bind, org.cache:cache, org.platform:part]',
      'core/build/libs/core-1.0.jar': jar('thin'),
      ...files,
    });

  test('gives versions, exclusions and BOMs; the shaded jar goes out without what it holds', async () => {
    const project = line({ 'core/build/libs/core-shaded-1.0.jar': SHADED });
    await project.succeed('deployAll');
    const core = pomOf(project, 'org.example:core:1.0');
    expect([listOf(core), listOf(core, 'dependencyManagement/dependencies')]).toEqual([
      ['json-bind:2.10', 'part:undefined'],
      ['platform-bom:2.1'],
    ]);
    expect(texts(core, 'dependencies/dependency/exclusions/exclusion/artifactId')).toEqual(['nullness']);
    expect(project.bytes(`repo/${stem('org.example:core:1.0')}.jar`)).toEqual(SHADED);
  });

  test('and settings.gradle may end their lines with carriage returns alone', async () => {
    const project = line();
    const withReturns = (name: string, comment: string) => ({
      [name]: `${comment}\n${project.read(name)}`.replaceAll('\n', '\r'),
    });
    const bom = async () => (await project.succeed('print-effective-pom --module bom --format xml')).stdout;
    const expected = await bom();
    project.write({
      ...withReturns('dependencies.yml', '# Versions'),
      ...withReturns('settings.gradle', '// Modules'),
    });
    expect([await bom(), expected.includes('json-bind')]).toEqual([expected, true]);
  });

  test('a jar that lacks what is relocated is refused', async () => {
    expect(await line().refuse('deployAll')).toMatch(
      /dependencies.yml:6:.*org.cache:cache .* no class under org.mine.cache/,
    );
  });

  test('joins the published modules in a BOM, also when that is published alone', async () => {
    const project = line();
    await project.succeed('deployAll --module bom');
    expect(artifactsIn(project)).toEqual(['bom-1.0.module', 'bom-1.0.pom']);
    const managed = listOf(pomOf(project, 'org.example:bom:1.0'), 'dependencyManagement/dependencies');
    expect(managed).toEqual(['core:1.0', 'json-core:2.10', 'json-bind:2.10', 'platform-bom:2.1']);
    const [{ dependencies, dependencyConstraints }] = moduleOf(project, 'org.example:bom:1.0').variants;
    expect([dependencies.length, dependencyConstraints.length]).toEqual([1, 3]);
  });
});

describe('the version catalog', () => {
  const catalog = `[versions]
okio = "3.9.0"
[libraries]
okio = { module = "com.squareup.okio:okio", version.ref = "okio" }
json-core = { group = "org.json", name = "core", version = { strictly = "[2,3)", prefer = "2.10" } }
json_bind = "org.json:bind:2.1"
broken = { module = "a:b", version.ref = "gone" }
[bundles]
json = ["json-core", "json_bind"]`;
  const withCatalog = (dependencies: string, text = catalog) =>
    library(`${LOCAL_SPEC}dependencies: ${dependencies}`, { 'gradle/libs.versions.toml': text });

  test('gives libraries and bundles', async () => {
    const project = withCatalog('[libs.okio, {library: libs.bundles.json, scope: implementation}]');
    await project.succeed('deployAll');
    expect(listOf(pomOf(project, LIB))).toEqual(['okio:3.9.0', 'core:2.10', 'bind:2.1']);
    expect(texts(pomOf(project, LIB), 'dependencies/dependency/scope')).toEqual(['compile', 'runtime', 'runtime']);
    expect((await project.succeed('print-effective-pom --explain')).stdout).toContain(
      '3.9.0 # gradle/libs.versions.toml:4',
    );
  });

  test.each([
    ['[libs.okoi]', catalog, /pom.yaml:5:\d+: .*no libs.okoi.*Did you mean "libs.okio"/s],
    ['[libs.broken]', catalog, /libs.versions.toml:7: .*version "gone"/],
    ['[libs.okio]', '[libraries]\nokio = ', /libs.versions.toml:2:\d+: .*toml-syntax/],
  ])('refuses %s', async (dependencies, text, expected) => {
    expect(await withCatalog(dependencies, text).refuse('deployAll')).toMatch(expected);
  });
});

describe('a dynamic version', () => {
  const listing = (...versions: string[]) =>
    `<metadata><versioning><versions>${versions.map((each) => `<version>${each}</version>`).join('')}</versions></versioning></metadata>`;
  const VERSIONS = listing('4.12', '4.9', '4.12-jre', '5.0-rc1', '5.0', '5.1-SNAPSHOT', '40.1-SNAPSHOT');
  const resolving = (version: string, yaml = 'resolveFrom: [./public]') =>
    library(`${LOCAL_SPEC}dependencies: [{group: a, artifactId: b, version: "${version}"}]\n${yaml}`, {
      'public/a/b/maven-metadata.xml': VERSIONS,
    });

  test.each([
    ['4.+', '', '4.12'],
    ['latest.release', '', '5.0'],
    ['latest.integration', '', '40.1-SNAPSHOT'],
    ['[4,5.0[', '', '4.12'],
    ['[4,4.13)', '', '[4,4.13)'],
    ['[4,4.13)', '--set resolveRanges=true', '4.12-jre'],
    ['(,1],[4,5)', '--set resolveRanges=true', '5.0-rc1'],
  ])('%s %s is published as %s', async (version, flags, expected) => {
    const project = resolving(version);
    await project.succeed(`deployAll ${flags}`);
    expect(listOf(pomOf(project, LIB))).toEqual([`b:${expected}`]);
    expect(moduleOf(project, LIB).variants[0].dependencies[0].version.requires).toBe(expected);
  });

  test("is asked of settings.xml's mirrors, but not by check; a release keeps its answer and a finished snapshot does not", async () => {
    const mirror = await mavenServer();
    const project = resolving('4.+', '').write({
      '~/.m2/settings.xml': `<settings><mirrors><mirror><mirrorOf>*</mirrorOf><url>${mirror.url}</url></mirror></mirrors></settings>`,
    });
    await project.succeed('check');
    expect(mirror.requests).toEqual([]);
    const answers = [];
    for (const newest of ['4.1', '4.2']) {
      mirror.files.set('/a/b/maven-metadata.xml', Buffer.from(listing(newest)));
      for (const version of ['1.0', '2-SNAPSHOT']) {
        await project.succeed(`deployAll --set version=${version} --set specs.local.directory=~/.m2/repository`);
        answers.push(...listOf(project.read(`~/.m2/repository/${stem(`org.example:lib:${version}`)}.pom`)));
      }
    }
    expect(answers).toEqual(['b:4.1', 'b:4.1', 'b:4.1', 'b:4.2']);
  });

  test('that nothing resolves is refused at its line', async () => {
    expect(await resolving('4.+', '').refuse('deployAll')).toMatch(/pom.yaml:5:\d+: .*no repository to ask/);
    expect(await resolving('6.+').refuse('deployAll')).toMatch(/No version in .* matches a:b:6.\+/);
  });
});
