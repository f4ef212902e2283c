import { expect, test } from 'vitest';
import { classFile, listed, pom, ROOT, stem } from '../builds/support.js';
import { measured, writeLargeJar } from '../support/large-files.js';
import { type Files, jar, sandbox } from '../support/sandbox.js';
import { bareNode, median, medians, report, time, times } from './measure.js';

const CENTRAL = `description: Widgets\nlicenses: [MIT]\ndevelopers: [{name: Ada}]
scm: {repoType: github.com, repoName: example/widgets}\nspecs: [{type: sonatype}]\n`;

/** Modules with a jar of 20 classes, sources, javadoc, a POM and module metadata. */
function stagedModules(count: number) {
  const files: Files = { 'pom.yaml': `${ROOT}${CENTRAL}content: {from: {repository: staged}}` };
  const classes = Object.fromEntries(Array.from({ length: 20 }, (_, index) => [`a/C${index}.class`, classFile(11)]));
  for (let index = 0; index < count; index++) {
    const [module, notation] = [`m${index}`, `org.example:m${index}:1.0`];
    const jars = ['', '-sources', '-javadoc'].map((end) => [`${end}.jar`, jar(end ? module + end : classes)] as const);
    const variants = jars.map(([end, bytes]) => ({ name: end, files: [listed(`${module}-1.0${end}`, bytes)] }));
    const metadata = JSON.stringify({
      formatVersion: '1.1',
      component: { group: 'org.example', module, version: '1.0' },
      variants,
    });
    for (const [end, bytes] of [...jars, ['.pom', pom(notation)], ['.module', metadata]])
      files[`staged/${stem(notation)}${end}`] = bytes;
  }
  return sandbox(files);
}

test('staged folders', async () => {
  const projects = [200, 2000].map(stagedModules);
  expect((await projects[0].json('check')).deployments[0].coordinates).toHaveLength(200);
  const runs = [[], []];
  const bare = [];
  for (let run = 0; run < 5; run++) {
    for (const [index, project] of projects.entries()) runs[index].push(await measured(project, 'check'));
    bare.push((await medians(3, { node: bareNode(projects[0]) })).node);
  }
  const [small, large] = runs.map((each) => median(each.map(({ seconds }) => seconds)));
  const peaks = runs.map((each) => Math.max(...each.map(({ peakMib }) => peakMib)));
  report('Planning and checking staged modules for Central, median of 5', {
    'bare node': time(median(bare)),
    '200 modules': `${time(small)}, ${times(small / median(bare))} bare node, ${peaks[0]} MiB`,
    '2,000 modules': `${time(large)}, ${times(large / small)} the 200, ${peaks[1]} MiB`,
  });
});

test("a jar's facts", async () => {
  const project = sandbox({ 'pom.yaml': `${ROOT}artifactId: lib\ncontent: {moduleMetadata: false}` });
  const figures = {};
  for (const size of [1, 900]) {
    writeLargeJar(project.path('build/libs/lib.jar'), size);
    const { seconds, peakMib } = await measured(project, 'check');
    figures[`${size} MiB`] = `${time(seconds)}, ${peakMib} MiB`;
  }
  report('Checking one jar', figures);
});
