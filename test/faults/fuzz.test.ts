import fc from 'fast-check';
import { expect, test } from 'vitest';
import { check, DeployerError, deploy } from '../../src/index.js';
import { CENTRAL_READY, signingKey } from '../support/central.js';
import { type Files, jar, sandbox } from '../support/sandbox.js';

const RUNS = { seed: 20264, numRuns: process.env.FAULTS === 'all' ? 1000 : 60 };
const POM = `${CENTRAL_READY}artifactId: lib\nspecs: [{type: local, directory: repo}]\n`;
const BUILT = { 'pom.yaml': POM, 'build/libs/lib.jar': jar() };

const SPLINTERS = [
  '${',
  '}',
  '"',
  "'",
  '\\',
  '\\u',
  '\0',
  '\n',
  '\t',
  ':',
  '[',
  '{',
  '(',
  '*',
  '&',
  '<',
  '/*',
  '..',
  '%',
  '__proto__',
  'constructor',
  '-1',
  '1e999',
];
const edit = fc.record({
  at: fc.double({ min: 0, max: 1, noNaN: true }).chain((skewed) =>
    fc.oneof(
      fc.constant(skewed),
      fc.nat(999).map((even) => even / 999),
    ),
  ),
  removes: fc.nat(12),
  adds: fc.oneof(
    fc.constantFrom(...SPLINTERS).map((text) => Buffer.from(text)),
    fc.uint8Array({ maxLength: 3 }),
  ),
  times: fc.constantFrom(1, 1, 1, 2, 3000),
});

/** A valid input with a few things cut out and put in, as that reaches deeper into a parser than noise does. */
const damaged = (valid: string | Uint8Array) =>
  fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) =>
    edits.reduce((bytes, { at, removes, adds, times }) => {
      const offset = Math.floor(at * bytes.length);
      return Buffer.concat([bytes.subarray(0, offset), ...Array(times).fill(adds), bytes.subarray(offset + removes)]);
    }, Buffer.from(valid)),
  );

const MAVEN_POM = `<project><parent><groupId>g</groupId><artifactId>p</artifactId><version>1</version></parent><artifactId>lib</artifactId>
<version>\${revision}</version><properties><revision>1.0</revision></properties><modules><module>a</module></modules>
<dependencies><dependency><groupId>a</groupId><artifactId>b</artifactId><version>[1,2)</version></dependency></dependencies></project>`;
const STAGED = 'staged/org/example/lib/1.0/lib-1.0';
const MODULE = {
  formatVersion: '1.1',
  component: { group: 'org.example', module: 'lib', version: '1.0' },
  variants: [
    {
      name: 'api',
      attributes: { a: 'b' },
      dependencies: [{ group: 'a', module: 'b', version: { requires: '1' } }],
      files: [],
    },
  ],
};

/** For each input: the file that is damaged, its valid text, and the files beside it. */
const INPUTS: [string, string | Uint8Array, Files?][] = [
  [
    'pom.yaml',
    `${POM}dependencies: ["a:b:\${env.V:-1}:c@d", {module: ., variant: qa}]\nextraXml: <a/>\nproperties: &p {a: b}\n---\nvariant: qa\nproperties: *p`,
  ],
  ['gradle.properties', 'group=a\\\n  b\nprojectName=\\u00e9\nlicenseName MIT\n'],
  [
    'settings.gradle',
    "rootProject.name = 'a' // x\ninclude 'b', ':c:d'\nproject(':b').projectDir = file('e')\nincludeWithFlags ':f', 'publish'",
  ],
  [
    'build.sbt',
    'ThisBuild / scalaVersion := "2.13.1"\nlazy val a = (project in file("a")).settings(publish / skip := true)',
  ],
  ['pom.xml', MAVEN_POM, { 'target/lib-1.0.jar': jar() }],
  [
    'dependencies.yml',
    'boms: [a:b:1]\nc:\n  d: {version: &V "1", exclusions: [e:f], relocations: [{from: a, to: b}]}',
    { 'pom.yaml': `${POM}dependencies: ["c:d"]` },
  ],
  [
    'gradle/libs.versions.toml',
    '[versions]\nv = "1"\n[libraries]\nokio = {module = "a:b", version.ref = "v"}',
    { 'pom.yaml': `${POM}dependencies: [libs.okio]` },
  ],
  [
    '~/.m2/settings.xml',
    '<settings><localRepository>${user.home}/r</localRepository><proxies><proxy><host>h</host></proxy></proxies></settings>',
  ],
  ['key.asc', signingKey.armored, { 'pom.yaml': `${POM}defaultSpec: {signing: {keyFile: key.asc}}` }],
  [
    'build/libs/lib.jar',
    jar({
      'A.class': Buffer.from('cafebabe00000034', 'hex'),
      'META-INF/gradle-plugins/a.properties': 'implementation-class=A',
    }),
  ],
  [
    'repo/org/example/lib/maven-metadata.xml',
    '<metadata><versioning><versions><version>1</version></versions><snapshot><buildNumber>1</buildNumber></snapshot></versioning></metadata>',
  ],
  [
    `${STAGED}.module`,
    JSON.stringify(MODULE),
    {
      'pom.yaml': POM.replace(/content.*/, 'content: {from: {repository: staged}}'),
      [`${STAGED}.pom`]:
        '<project><groupId>org.example</groupId><artifactId>lib</artifactId><version>1.0</version><packaging>pom</packaging></project>',
    },
  ],
];

test.each(INPUTS.map(([file, valid, others = {}]) => ({ file, valid, others })))(
  'any $file gives a result or a diagnostic',
  async ({ file, valid, others }) => {
    const project = sandbox({ ...BUILT, ...others });
    // Nothing here is written, and no build is started.
    const attempt = () =>
      /\.(gradle|sbt)$/.test(file)
        ? check([], project.options)
        : deploy(['deployLocal'], { ...project.options, dryRun: true });
    const property = fc.asyncProperty(damaged(valid), async (bytes) => {
      project.write({ [file]: bytes });
      const outcome = await attempt().catch((thrown) => thrown);
      if (outcome instanceof Error && !(outcome instanceof DeployerError)) throw outcome;
      expect(outcome.diagnostics).toBeInstanceOf(Array);
    });
    await fc.assert(property, RUNS);
  },
);

test('any --set gives a result or a diagnostic', async () => {
  const { options } = sandbox(BUILT);
  const assignments = fc.constantFrom(
    'developers[0].roles=[a]',
    'specs.local.pom.properties.a.b=1',
    'dependencies=[a:b:1]',
    'modules=[build/*]',
  );
  const property = fc.asyncProperty(assignments.chain(damaged), async (bytes) => {
    const outcome = await check([], { ...options, set: [bytes.toString()] }).catch((thrown) => thrown);
    if (outcome instanceof Error && !(outcome instanceof DeployerError)) throw outcome;
    expect(outcome.diagnostics).toBeInstanceOf(Array);
  });
  await fc.assert(property, RUNS);
});

test('Maven properties that repeat one another do not explode', async () => {
  const levels = Array.from({ length: 40 }, (_, level) => [`p${level}`, `\${p${level + 1}}`.repeat(9)]);
  const inXml = levels.map(([name, value]) => `<${name}>${value}</${name}>`).join('');
  const maven = sandbox({ 'pom.xml': MAVEN_POM.replace('<revision>1.0', `${inXml}<revision>\${p0}`) });
  expect(await maven.refuse('check')).toContain('use a property that it does not define');
  const declared = sandbox({
    ...BUILT,
    'pom.yaml': `${POM}dependencies: ["a:b:\${p0}"]\nproperties: ${JSON.stringify(Object.fromEntries(levels))}`,
  });
  expect(await declared.refuse('check deploySonatype deployIvy --set specs.ivy.layout=ivy')).toMatch(
    /"properties" does not define.*no property defines/s,
  );
});
