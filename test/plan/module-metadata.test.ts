import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { artifactsIn, classFile, listed, moduleOf, pomOf, stem } from '../builds/support.js';
import { COORDINATES, jar, LOCAL_SPEC, library, sandbox } from '../support/sandbox.js';
import { texts } from '../support/xml.js';

const LIB = 'org.example:lib:1.0';

test('says what the POM says, with the files and their Java release', async () => {
  const classes = {
    'a/A.class': classFile(8),
    'a/B.class': classFile(11),
    'module-info.class': classFile(17),
    'META-INF/versions/21/a/A.class': classFile(21),
  };
  const yaml = `dependencyManagement: [{group: a, artifactId: bom, version: 1, scope: import}, a:managed:3]
dependencies:
  - a:managed
  - {group: a, artifactId: native, version: 2, classifier: linux, scope: runtimeOnly, exclusions: [b]}
  - {group: a, artifactId: optional, version: 1, optional: true}
  - {group: a, artifactId: provided, version: 1, scope: compileOnly}`;
  const project = library(`${LOCAL_SPEC}content: {sources: auto}\n${yaml}`, {
    'build/libs/lib.jar': zipSync(classes),
    'src/main/java/A.java': '',
  });
  await project.succeed('deployAll');
  const module = moduleOf(project, LIB);
  const [api, runtime, sources] = module.variants;
  const published = (end: string) => [listed(`lib-1.0${end}`, project.bytes(`repo/${stem(LIB)}${end}`))];
  expect([Object.keys(module)[0], api.attributes['org.gradle.jvm.version']]).toEqual(['formatVersion', 11]);
  expect([api.files, sources.files]).toEqual([published('.jar'), published('-sources.jar')]);
  expect(api.dependencies).toMatchObject([
    { module: 'bom', attributes: { 'org.gradle.category': 'platform' } },
    { module: 'managed', version: { requires: '3' } },
  ]);
  expect(runtime.dependencies.slice(2)).toMatchObject([
    {
      module: 'native',
      excludes: [{ group: 'b', module: '*' }],
      thirdPartyCompatibility: { artifactSelector: { classifier: 'linux' } },
    },
  ]);
  expect(pomOf(project, LIB)).toContain('do_not_remove: published-with-gradle-metadata');
  expect((await project.succeed('print-effective-pom --format xml')).stdout).toBe(pomOf(project, LIB));
});

test.each([
  'content: {moduleMetadata: false}',
  'parent: {group: a, artifactId: b, version: 1}',
  'properties: {v: 1}\ndependencies: ["a:b:${v}"]',
  'relocation: {group: a}',
  'extraXml: <profiles/>',
])('is neither generated nor announced with %j', async (yaml) => {
  const project = library(LOCAL_SPEC + yaml);
  await project.succeed('deployAll');
  expect(artifactsIn(project)).toEqual(['lib-1.0.jar', 'lib-1.0.pom']);
  expect(pomOf(project, LIB)).not.toContain('gradle-metadata');
});

describe('Android variants', () => {
  const android = (...variants: string[]) =>
    sandbox({
      'pom.yaml': `${COORDINATES}${LOCAL_SPEC}content: {sources: auto}\nvariantMode: artifactId\n${variants.map((name) => `---\nvariant: ${name}\n`).join('')}`,
      ...Object.fromEntries(
        variants.flatMap((name) => [
          [`build/outputs/aar/lib-${name}.aar`, jar(name)],
          [`src/${name}/java/Only.java`, name],
        ]),
      ),
    });

  test('get a root that points to each by build type, and gives Maven the release', async () => {
    const project = android('debug', 'release');
    const { stdout } = await project.succeed('deployAll');
    expect(stdout.match(/implementation\(.*\)/g)).toEqual([`implementation("${LIB}")`]);
    const pointers = moduleOf(project, LIB).variants.map(
      ({ attributes, 'available-at': at }) =>
        `${attributes['com.android.build.api.attributes.BuildTypeAttr']} ${at.module}`,
    );
    expect(pointers).toEqual([...Array(3).fill('debug lib-debug'), ...Array(3).fill('release lib-release')]);
    expect(
      ['packaging', 'dependencies/dependency/artifactId'].flatMap((path) => texts(pomOf(project, LIB), path)),
    ).toEqual(['pom', 'lib-release']);
    const [debug, release] = ['debug', 'release'].map((name) =>
      project.bytes(`repo/${stem(`org.example:lib-${name}:1.0`)}-sources.jar`),
    );
    expect(debug).not.toEqual(release);
  });

  test('get none while some are left out, or their flavors have no dimension', async () => {
    const [partial, flavored] = [android('debug', 'qa', 'release'), android('freeRelease', 'paidRelease')];
    await partial.succeed('deployAll --variant debug,release');
    expect((await flavored.succeed('deployAll')).stderr).toMatch(/No root module .* freeRelease, paidRelease/);
    expect([partial, flavored].map((project) => project.has('repo/org/example/lib'))).toEqual([false, false]);
  });
});
