import { join } from 'node:path';
import { type PropertySource, readPropertiesFile } from '../../config/gradle-properties.js';
import { asLiteral, withoutEmpty } from '../../config/literal-values.js';
import type { PomDocument, Spec } from '../../config/types.js';
import { unique } from '../../core/collections.js';
import { expandGlob } from '../../core/globs.js';
import { findFile } from '../../core/paths.js';
import { readTextFile } from '../../core/read-file.js';
import { withoutComments } from '../comments.js';
import { GRADLE_SCRIPTS } from './files.js';

// `init` carries over the settings that a build has for other publishing plugins.

/** Reads the properties of vanniktech's plugin. */
function vanniktechFacts(properties: PropertySource): PomDocument {
  const read = (name: string): string | undefined => asLiteral(properties.get(name)?.value.trim());
  const licence = (key: string): string | undefined => read(`POM_LICENSE_${key}`) ?? read(`POM_LICENCE_${key}`);
  return withoutEmpty({
    group: read('GROUP'),
    artifactId: read('POM_ARTIFACT_ID'),
    // The build still reads the version from gradle.properties, so pom.yaml refers to it there.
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
    issueManagement: { system: read('POM_ISSUE_SYSTEM'), url: read('POM_ISSUE_URL') },
  });
}

/** The repositories that Jarbird's and LINE's properties name. */
function specsFromProperties(properties: PropertySource): Spec[] {
  const names = [...properties.keys()];
  const named = unique(
    names.flatMap(
      (name) => /^repository\.((?:maven|artifactory)\.[\w-]+)\.(?:release|snapshot)$/.exec(name)?.[1] ?? [],
    ),
  );
  const specs = named.map((word) => word.split('.')).map(([type, name]) => ({ type, name }) as Spec);
  return names.includes('publishUrlForRelease') ? [{ type: 'maven' }, ...specs] : specs;
}

export function settingsOfOtherPlugins(folder: string): { pom: PomDocument; specs: Spec[] } {
  const properties = readPropertiesFile(join(folder, 'gradle.properties'));
  return { pom: vanniktechFacts(properties), specs: specsFromProperties(properties) };
}

const VANNIKTECH = 'com.vanniktech.maven.publish';
const CONVENTION_PLUGINS = '{buildSrc,build-logic}/**/src/main/**/*.{gradle,kts,kt,groovy}';

/** The scripts of these projects and the convention plugins of the first, without comments. */
async function buildScripts(folders: readonly string[]): Promise<string> {
  const conventions = folders[0] === undefined ? [] : await expandGlob(CONVENTION_PLUGINS, folders[0], 'files');
  const files = [...folders.flatMap((folder) => findFile(folder, GRADLE_SCRIPTS) ?? []), ...conventions];
  return files.map((file) => withoutComments(readTextFile(file))).join('\n');
}

/** Whether a call of `publishToMavenCentral` with these arguments is sure to publish without a person. */
function isAutomaticCall(argumentList: string, byDefault: boolean): boolean {
  // Older versions of the plugin take the host first.
  const given = argumentList.split(',').map((each) => each.trim());
  const positional = given.find((each) => each !== '' && !/=|SonatypeHost\.|^["'][A-Z_\d]+["']$/.test(each));
  const value = /\bautomaticRelease\s*=\s*([^,]*)/.exec(argumentList)?.[1]?.trim() ?? positional;
  return value === undefined ? byDefault : value === 'true';
}

/** vanniktech's plugin only uploads, unless a property or an argument in a script turns automatic publishing on. */
export async function manualPublishingPlugin(folders: readonly string[]): Promise<string | undefined> {
  const properties = readPropertiesFile(join(folders[0] ?? '', 'gradle.properties'));
  const setting = properties.get('mavenCentralAutomaticPublishing') ?? properties.get('SONATYPE_AUTOMATIC_RELEASE');
  const isAutomatic = setting?.value.toLowerCase() === 'true';
  const scripts = await buildScripts(folders);
  const calls = Array.from(scripts.matchAll(/\bpublishToMavenCentral\s*\(([^)]*)\)/g), ([, list = '']) => list);
  if (calls.length > 0) return calls.every((list) => isAutomaticCall(list, isAutomatic)) ? undefined : VANNIKTECH;
  const isUsed =
    setting !== undefined ||
    ['mavenCentralPublishing', 'SONATYPE_HOST'].some((name) => properties.has(name)) ||
    scripts.includes(VANNIKTECH);
  return isUsed && !isAutomatic ? VANNIKTECH : undefined;
}
