import { expect, test } from 'vitest';
import { COORDINATES, type Files, jar, LOCAL_SPEC, sandbox } from '../support/sandbox.js';
import { medians, report, time, times } from './measure.js';

const range = (length: number) => Array.from({ length }, (_, index) => index);
const lines = (length: number, line: (index: number) => string) => range(length).map(line).join('\n');
const withJar = (yaml: string): Files => ({
  'pom.yaml': `${COORDINATES}${LOCAL_SPEC}${yaml}\n`,
  'build/libs/lib.jar': jar(),
});
const dependencies = (size: number) => `dependencies:\n${lines(size, (i) => `  - org.example:d${i}:1.0`)}`;

function mavenModules(size: number): Files {
  const own = '<groupId>org.example</groupId><artifactId>root</artifactId><version>1.0</version>';
  const files: Files = {
    'pom.yaml': LOCAL_SPEC,
    'pom.xml': `<project>${own}<packaging>pom</packaging><modules>${lines(size, (i) => `<module>m${i}</module>`)}</modules></project>`,
  };
  for (const i of range(size)) {
    files[`m${i}/pom.xml`] = `<project><parent>${own}</parent><artifactId>m${i}</artifactId></project>`;
    files[`m${i}/target/m${i}-1.0.jar`] = jar();
  }
  return files;
}

function overPom(size: number): Files {
  const entry = (i: number) =>
    `<dependency><groupId>org.example</groupId><artifactId>d${2 * i}</artifactId><version>2</version></dependency>`;
  const own = '<groupId>org.example</groupId><artifactId>lib</artifactId><version>1.0</version>';
  return {
    'pom.yaml': LOCAL_SPEC + dependencies(size),
    'pom.xml': `<project>${own}<dependencies>${lines(size, entry)}</dependencies></project>`,
    'target/lib-1.0.jar': jar(),
  };
}

function modulesInChain(size: number): Files {
  const files: Files = { 'pom.yaml': `group: org.example\nversion: 1.0\nmodules: ['m*']\n${LOCAL_SPEC}` };
  for (const i of range(size)) {
    files[`m${i}/pom.yaml`] = i === 0 ? 'name: First\n' : `dependencies: [{module: m${i - 1}}]\n`;
    files[`m${i}/build/libs/m${i}.jar`] = jar();
  }
  return files;
}

const WORKLOADS: [name: string, size: number, exitCode: number, files: (size: number) => Files][] = [
  ['dependencies', 2000, 0, (size) => withJar(dependencies(size))],
  [
    'dependencies in two layers',
    2000,
    0,
    (size) => ({ ...withJar(dependencies(size)), '~/.gradle/pom.yaml': dependencies(size) }),
  ],
  ['dependencies laid over a POM', 1000, 0, overPom],
  ['developers', 2000, 0, (size) => withJar(`developers:\n${lines(size, (i) => `  - {id: d${i}, name: D ${i}}`)}`)],
  ['modules', 200, 0, modulesInChain],
  ['Maven modules', 200, 0, mavenModules],
  ['unknown keys', 2000, 2, (size) => withJar(`developers:\n${lines(size, (i) => `  - {id: d${i}, nmae: D}`)}`)],
  ['missing versions', 2000, 2, (size) => withJar(`dependencies:\n${lines(size, (i) => `  - org.example:d${i}`)}`)],
  ['unset variables', 2000, 2, (size) => withJar(`properties:\n${lines(size, (i) => `  p${i}: \${env.UNSET_${i}}`)}`)],
];

test.each(WORKLOADS)('check, with ten times the %s', async (name, size, exitCode, files) => {
  const check = (count: number) => {
    const project = sandbox(files(count));
    return async () => expect((await project.run('check')).code).toBe(exitCode);
  };
  const { few, many } = await medians(3, { few: check(size), many: check(size * 10) });
  report(`check: ${name}`, { [size]: time(few), [size * 10]: `${time(many)}, ${times(many / few)}` });
});
