import { expect, test } from 'vitest';
import { coordinatesXml, fetchPlugins, mvn, PLUGINS, pomXml } from '../support/maven.js';
import { sandbox } from '../support/sandbox.js';
import { medians, modules, report, time, times } from './measure.js';
import { sink } from './sink.js';

/** A module that Maven deploys from its finished jars, without compiling. */
function deployOnlyPom(name: string, url: string) {
  const jarOf = (suffix: string) => `build/libs/${name}${suffix}.jar`;
  const configuration = `${coordinatesXml(`org.example:${name}:1.0`)}<url>${url}</url><file>${jarOf('')}</file>
    <sources>${jarOf('-sources')}</sources><javadoc>${jarOf('-javadoc')}</javadoc>`;
  const execution = `<execution><phase>validate</phase><goals><goal>deploy-file</goal></goals><configuration>${configuration}</configuration></execution>`;
  return pomXml(
    `build:${name}:1`,
    `<build><plugins><plugin>${coordinatesXml(PLUGINS.deploy)}<executions>${execution}</executions></plugin></plugins></build>`,
  );
}

test('20 modules', async () => {
  const server = await sink(50);
  const { names, files } = modules(20);
  const project = sandbox({
    ...files,
    'pom.yaml': `group: org.example\nversion: 1.0\nmodules: ["m*"]\ncontent: {from: none, moduleMetadata: false}\ndependencies: []\nspecs: [{type: maven, repositoryUrl: "${server.url}"}]`,
    'reactor.xml': pomXml(
      'build:all:1',
      `<packaging>pom</packaging><modules>${names.map((name) => `<module>${name}/deploy.xml</module>`).join('')}</modules>`,
    ),
    ...Object.fromEntries(names.map((name) => [`${name}/deploy.xml`, deployOnlyPom(name, server.url)])),
  });
  const publishing = (work: () => Promise<unknown>) => async () => {
    server.files.clear();
    await work();
    expect(server.files.size).toBe(20 * 15);
  };
  const maven = publishing(() => mvn(project, ['-q', '-f', 'reactor.xml', 'validate']));
  await fetchPlugins(PLUGINS.deploy);
  await maven();
  const result = await medians(3, { maven, deployer: publishing(() => project.succeed('deployAll')) });
  report('20 modules to a server 50 ms away, median of 3', {
    Maven: time(result.maven),
    deployer: `${time(result.deployer)}, ${times(result.maven / result.deployer)} as fast`,
  });
});
