import { describe, expect, test } from 'vitest';
import { fakeGradle } from '../builds/fake-gradle.js';
import { classFile, pomOf, ROOT, stem } from '../builds/support.js';
import { mavenServer } from '../fakes/maven-server.js';
import { jar, LOCAL_SPEC, library, sandbox } from '../support/sandbox.js';
import { texts } from '../support/xml.js';

const descriptor = (id: string, name: string) => ({
  [`META-INF/gradle-plugins/${id}.properties`]: `implementation-class=${name}`,
});
const PLUGIN_JAR = jar({
  ...descriptor('org.example.a', 'x.A'),
  ...descriptor('org.example.b', 'x.A'),
  ...descriptor('org.example.hollow', 'x.Gone'),
  'x/A.class': classFile(8),
});
const markerOf = (id: string) => `${id}:${id}.gradle.plugin:1.0`;

test('each plugin gets a marker with the full metadata and one dependency', async () => {
  const yaml =
    'licenses: [MIT]\ndependencies: [a:b:1]\nplugin: {id: org.example.a, displayName: The A}\nplugins: [{id: org.example.b}]';
  const project = library(LOCAL_SPEC + yaml, { 'build/libs/lib.jar': PLUGIN_JAR });
  await project.succeed('deployAll');
  const values = (id: string) =>
    ['packaging', 'name', 'licenses/license/name', 'dependencies/dependency/artifactId'].flatMap((path) =>
      texts(pomOf(project, markerOf(id)), path),
    );
  expect([values('org.example.a'), values('org.example.b')]).toEqual([
    ['pom', 'The A', 'MIT', 'lib'],
    ['pom', 'lib', 'MIT', 'lib'],
  ]);
});

test.each([
  ['{id: org.example.c}', /pom.yaml:5:\d+: .*lib.jar has no META-INF\/gradle-plugins\/org.example.c.properties/],
  ['{id: org.example.a, implementationClass: x.B}', /implements org.example.a with x.A, not x.B/],
  ['{id: org.example.hollow}', /lacks x.Gone/],
  ['{id: ../a}', /cannot be the group/],
])('the plugin %s is refused', async (plugin, expected) => {
  expect(
    await library(`${LOCAL_SPEC}plugin: ${plugin}`, { 'build/libs/lib.jar': PLUGIN_JAR }).refuse('deployAll'),
  ).toMatch(expected);
});

describe('the Plugin Portal', () => {
  const KEYS = { KEY: 'the-api-key', SECRET: 'the-api-secret' };

  async function setUp(plugin = '{id: org.example.a, displayName: A, description: Does A, tags: [a]}') {
    const portal = await mavenServer();
    const project = sandbox({
      'pom.yaml': `${ROOT}scm: {repoType: github.com, repoName: example/a}
specs: [{type: gradlePortal, repositoryUrl: "${portal.url}", auth: {key: secret(KEY), secret: secret(SECRET)}}]`,
      'settings.gradle': "include 'tool', 'library'",
      'build.gradle': '',
      'tool/pom.yaml': `plugin: ${plugin}`,
      'library/pom.yaml': '',
    });
    const runs = fakeGradle(project, PLUGIN_JAR);
    return { portal, project, handOvers: () => runs().filter(({ request }) => request.plugins) };
  }

  test('has Gradle validate, then publish, with the metadata of pom.yaml; a rerun leaves it alone', async () => {
    const { portal, project, handOvers } = await setUp();
    await project.succeed('deployAll --dry-run', KEYS);
    expect((await project.succeed('deployAll', KEYS)).stdout).not.toContain('library');
    expect(handOvers().map(({ request }) => request.validatesOnly)).toEqual([true, true, false]);
    const { request, env, args } = handOvers()[2];
    expect(request).toMatchObject({
      vcsUrl: 'https://github.com/example/a',
      plugins: [{ id: 'org.example.a', displayName: 'A', tags: ['a'] }],
    });
    expect([env.GRADLE_PUBLISH_KEY, env.GRADLE_PUBLISH_SECRET]).toEqual(Object.values(KEYS));
    expect(JSON.stringify([args, request])).not.toContain('the-api');

    expect(await project.refuse('verify')).toContain('does not serve org.example.a');
    portal.files.set(`/m2/${stem(markerOf('org.example.a'))}.pom`, Buffer.from('<project/>'));
    expect((await project.succeed('deployAll', KEYS)).stdout).toContain('already there');
    expect(handOvers()).toHaveLength(3);
  });

  test('is checked first, and gets no usual credentials at another address', async () => {
    const { project, handOvers } = await setUp('{id: org.example.a}');
    expect(await project.refuse('check --set version=1-SNAPSHOT')).toMatch(
      /plugin.description.*plugin.displayName.*plugin.tags.*no snapshot/s,
    );
    const usual = { GRADLE_PUBLISH_KEY: 'the-api-key', GRADLE_PUBLISH_SECRET: 'the-api-secret' };
    expect(await project.refuse('deployAll', usual)).toContain('needs an API key');
    expect(handOvers()).toEqual([]);
  });
});
