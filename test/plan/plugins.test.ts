import { expect, test } from 'vitest';
import { classFile, pomOf } from '../builds/support.js';
import { jar, LOCAL_SPEC, library } from '../support/sandbox.js';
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
