import { join } from 'node:path';
import { type PropertySource, readPropertiesFile } from '../../config/gradle-properties.js';
import { asLiteral, withoutEmpty } from '../../config/literal-values.js';
import type { PomDocument, Spec } from '../../config/types.js';
import { unique } from '../../core/collections.js';
import { findFile, isFolder } from '../../core/paths.js';
import { readTextFile } from '../../core/read-file.js';
import { withoutComments } from '../comments.js';
import { GRADLE_SCRIPTS } from './files.js';

/** A module, as far as its files are looked at here. */
interface Module {
  path: string;
  folder: string;
  hasModules: boolean;
}

const APPLICATION =
  /com\.android\.application|androidApplication|android\.application|org\.springframework\.boot|\bapplication\b(?![A-Z/])/;
const NOT_A_LIBRARY =
  /(^|[/_-])(samples?|examples?|demos?|tests?|benchmarks?|docs?|apps?|buildSrc|build-logic)($|[/_-])/i;

function scriptOf({ folder }: Module): string | undefined {
  const file = findFile(folder, GRADLE_SCRIPTS);
  return file && withoutComments(readTextFile(file));
}

const ownProperties = ({ folder }: Module): PropertySource => readPropertiesFile(join(folder, 'gradle.properties'));

/** The keys of vanniktech's plugin in a folder's own gradle.properties. */
export function vanniktechFacts(module: Module): PomDocument {
  const properties = ownProperties(module);
  const read = (name: string): string | undefined => asLiteral(properties.get(name)?.value.trim());
  const licence = (key: string): string | undefined => read(`POM_LICENSE_${key}`) ?? read(`POM_LICENCE_${key}`);
  return withoutEmpty({
    group: read('GROUP'),
    artifactId: read('POM_ARTIFACT_ID'),
    // The build goes on reading it there, so it stays the one place that has it.
    version: read('VERSION_NAME') && '${property.VERSION_NAME}',
    name: read('POM_NAME'),
    description: read('POM_DESCRIPTION'),
    url: read('POM_URL'),
    inceptionYear: read('POM_INCEPTION_YEAR'),
    licenses: [{ name: licence('NAME'), url: licence('URL'), dist: licence('DIST') }],
    developers: [
      {
        id: read('POM_DEVELOPER_ID'),
        name: read('POM_DEVELOPER_NAME'),
        email: read('POM_DEVELOPER_EMAIL'),
        url: read('POM_DEVELOPER_URL'),
      },
    ],
    scm: {
      url: read('POM_SCM_URL'),
      connection: read('POM_SCM_CONNECTION'),
      developerConnection: read('POM_SCM_DEV_CONNECTION'),
    },
  });
}

/** What the root's script, or else the first module's, assigns literally. */
export function scriptFacts(modules: readonly Module[]): PomDocument {
  const scripts = modules.slice(0, 2).map((module) => scriptOf(module) ?? '');
  const read = (name: string, where: string[]): string | undefined =>
    where
      .map(
        (script) =>
          new RegExp(String.raw`^\s*(?:project\.)?${name}\s*=?\s*(["'])([^"'$\n]+)\1\s*;?\s*$`, 'm').exec(script)?.[2],
      )
      .find(Boolean);
  const topLevel = (scripts[0] ?? '').replace(/^\s+.*/gm, '');
  return withoutEmpty({
    group: read('group', scripts),
    version: read('version', scripts),
    description: read('description', [topLevel]),
  });
}

/** The repositories that Jarbird's and LINE's properties name. */
export function specsFromProperties(root: Module): Spec[] {
  const names = [...ownProperties(root).keys()];
  const named = unique(
    names.flatMap(
      (name) => /^repository\.((?:maven|artifactory)\.[\w-]+)\.(?:release|snapshot)$/.exec(name)?.[1] ?? [],
    ),
  );
  const specs = named.map((word) => word.split('.')).map(([type, name]) => ({ type, name }) as Spec);
  return names.includes('publishUrlForRelease') ? [{ type: 'maven' }, ...specs] : specs;
}

/** Where a Gradle build publishes nothing yet: the modules that look like libraries. */
export function likelyLibraries(modules: readonly Module[]): string[] {
  const isLibrary = (module: Module): boolean => {
    const script = scriptOf(module);
    return (
      !NOT_A_LIBRARY.test(module.path) &&
      !APPLICATION.test(script ?? '') &&
      (script !== undefined || isFolder(join(module.folder, 'src')))
    );
  };
  return modules.filter(isLibrary).map(({ path }) => path);
}

/** Gradle's own `javadoc` task, which a deploy runs, has nothing to say of Kotlin, and Android has none. */
export function gradleMakesDocs(all: readonly Module[], published: readonly Module[]): boolean {
  if (all.some((module) => /dokka|javadocJar|vanniktech|maven\.?publish\b/i.test(scriptOf(module) ?? ''))) return true;
  const lacksJavadoc = (module: Module): boolean =>
    /android/.test(scriptOf(module) ?? '') ||
    (isFolder(join(module.folder, 'src')) && !isFolder(join(module.folder, 'src', 'main', 'java')));
  return !published.some((module) => !module.hasModules && lacksJavadoc(module));
}
