import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { coordinatesXml, fetchOnce, MAVEN_CACHE, PLUGINS, pomXml } from '../../support/maven.js';
import { jar, type Sandbox } from '../../support/sandbox.js';
import { tool } from '../../support/tools.js';

// No distribution of a current Gradle is on Maven Central, but its API jar holds nearly all of it.

const GRADLE_API = 'dev.gradleplugins:gradle-api:8.11.1';

/** Gradle looks these up by name for compiling version catalogs, which the tests do not use. */
const PLACEHOLDERS = [
  ...['base-services', 'core-api', 'core', 'stdlib-java-extensions', 'logging', 'dependency-management'].map(
    (name) => `gradle-${name}`,
  ),
  'javax.inject',
];

export async function gradleClasspath() {
  const file = join(MAVEN_CACHE, `${GRADLE_API.replaceAll(':', '-')}.classpath`);
  await fetchOnce(GRADLE_API, [`${PLUGINS.dependency}:build-classpath`, `-Dmdep.outputFile=${file}`], {
    'pom.xml': pomXml(
      'test:gradle:1',
      `<dependencies><dependency>${coordinatesXml(GRADLE_API)}</dependency></dependencies>`,
    ),
  });
  return readFileSync(file, 'utf8');
}

/** Puts a `gradlew` into the folder that runs the build in Gradle 8's own classes. */
export async function addEmbeddedGradle(project: Sandbox, folder = '.') {
  const placeholders = PLACEHOLDERS.map((name) => {
    project.write({ [`~/gradle-modules/${name}-0.jar`]: jar({ [`${name}-classpath.properties`]: '' }) });
    return project.path(`~/gradle-modules/${name}-0.jar`);
  });
  const jars = [await gradleClasspath(), ...placeholders].join(':');
  const launcher = join(import.meta.dirname, 'EmbeddedGradle.groovy');
  const options = `-XX:TieredStopAtLevel=1 --add-opens java.base/java.lang=ALL-UNNAMED -Duser.home="$HOME" -cp "${jars}"`;
  project.write({
    [`${folder}/gradlew`]: `#!/bin/sh\ncd "$(dirname "$0")"\nexec java ${options} groovy.ui.GroovyMain "${launcher}" -- "$@"\n`,
  });
  chmodSync(project.path(`${folder}/gradlew`), 0o755);
}

export interface Wish {
  dependencies: string[];
  /** Attributes by name. `org.gradle.usage` is `java-runtime` unless given. */
  attributes?: Record<string, string | number>;
}

/** Has Gradle 8 resolve each wish from the folder `repo`. Gives the names of the files, or why there are none. */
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
  await addEmbeddedGradle(project, '~/consumer');
  await tool(project, project.path('~/consumer/gradlew'), ['nothing']);
  return JSON.parse(project.read('~/consumer/results.json'));
}
