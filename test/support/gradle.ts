import { chmodSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { CACHE, fillOnce, LOOPBACK_ONLY } from './cache.js';
import { condaProgram } from './conda.js';
import { type Files, type Sandbox, sandbox } from './sandbox.js';
import { tool } from './tools.js';

export const GRADLE = { 8: '8.11.1', 9: '9.3.1' };

const PLUGIN_CACHE = join(CACHE, 'gradle');
const FLAGS = [
  '--no-daemon',
  '-Dorg.gradle.jvmargs=-XX:TieredStopAtLevel=1',
  '-Pkotlin.compiler.execution.strategy=in-process',
];

export async function gradleClasspath(version: string) {
  const lib = join(realpathSync(await condaProgram('gradle', version)), '../../lib');
  return `${lib}/*:${lib}/plugins/*`;
}

/** Puts a `gradlew` into the folder. It reaches loopback only, and reads what `fetchForGradle` has fetched. */
export async function addGradle(project: Sandbox, version = GRADLE[9], { folder = '.', flags = [] } = {}) {
  const args = [await condaProgram('gradle', version), ...FLAGS, ...LOOPBACK_ONLY, ...flags].map((arg) => `'${arg}'`);
  project.write({
    [`${folder}/gradlew`]: `#!/bin/sh
      cd "$(dirname "$0")"
      export GRADLE_USER_HOME="$HOME/.gradle" GRADLE_RO_DEP_CACHE='${join(PLUGIN_CACHE, 'caches')}'
      exec ${args.join(' ')} "$@"`,
  });
  chmodSync(project.path(`${folder}/gradlew`), 0o755);
}

/** Runs these tasks of a build with the network, once for each `name`, to fetch its plugins and dependencies. */
export const fetchForGradle = (name: string, files: Files, tasks: string[]) =>
  fillOnce(PLUGIN_CACHE, name, async () =>
    tool(
      sandbox(files),
      await condaProgram('gradle', GRADLE[9]),
      [...FLAGS, '-g', PLUGIN_CACHE, ...tasks],
      process.env,
    ),
  );

export interface Wish {
  dependencies: string[];
  /** Attributes by name. `org.gradle.usage` is `java-runtime` unless given. */
  attributes?: Record<string, string | number>;
  /** Groups that the folder does not have. */
  excludes?: string[];
}

/** Has Gradle resolve each wish from the folder `repo`. Gives the names of the files, or why there are none. */
export async function resolveWithGradle(project: Sandbox, wishes: Record<string, Wish>) {
  project.write({
    '~/consumer/wishes.json': JSON.stringify(wishes),
    '~/consumer/settings.gradle': "rootProject.name = 'consumer'",
    '~/consumer/build.gradle': `
      apply plugin: 'java'
      repositories { maven { url = uri('${project.path('repo')}') } }
      def results = new groovy.json.JsonSlurper().parse(file('wishes.json')).collectEntries { name, wish ->
        def configuration = configurations.create(name) { canBeConsumed = false }
        (['org.gradle.usage': 'java-runtime', 'org.gradle.category': 'library'] + (wish.attributes ?: [:])).each { key, value ->
          def known = dependencies.attributesSchema.attributes.find { it.name == key } ?: Attribute.of(key, value.class)
          configuration.attributes.attribute(known, Named.isAssignableFrom(known.type) ? objects.named(known.type, value) : value)
        }
        wish.excludes?.each { configuration.exclude group: it }
        wish.dependencies.each { dependencies.add(name, it.startsWith('platform ') ? dependencies.platform(it - 'platform ') : it) }
        try {
          [name, configuration.files*.name.sort()]
        } catch (failure) {
          [name, failure.cause.message]
        }
      }
      file('results.json').text = groovy.json.JsonOutput.toJson(results)
      tasks.create('nothing')`,
  });
  await addGradle(project, GRADLE[9], { folder: '~/consumer' });
  await tool(project, project.path('~/consumer/gradlew'), ['nothing']);
  return JSON.parse(project.read('~/consumer/results.json'));
}
