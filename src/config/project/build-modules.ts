import { dirname, join, resolve } from 'node:path';
import type { Diagnostics, Place } from '../../core/diagnostics.js';
import { findFile, isFile } from '../../core/paths.js';
import { readTextFile } from '../../core/read-file.js';
import { readGradleSettings, withoutComments } from '../../formats/gradle-settings.js';
import { Leaf } from '../tree.js';

const GRADLE_SCRIPTS = ['build.gradle.kts', 'build.gradle'];
const PUBLISHING_PLUGIN = /maven-publish|MavenPublication|vanniktech\.maven\.publish|maven\.?[pP]ublish\b/;

/** A module as the build's own files list it. */
export interface BuildModule {
  folder: string;
  name?: Leaf;
  isPublished(): boolean;
}

export interface BuildLayout {
  rootName?: Leaf;
  modules: BuildModule[];
  /** Includes that only running the build would tell. */
  unreadable: Place[];
}

export const gradleSettingsFile = (folder: string): string | undefined =>
  findFile(folder, ['settings.gradle.kts', 'settings.gradle']);

/** The file that shows a folder to be a module of a Gradle, Maven or sbt build. */
export const buildFileIn = (folder: string): string | undefined =>
  findFile(folder, [...GRADLE_SCRIPTS, 'pom.xml', 'build.sbt']);

function appliesPublishingPlugin(folder: string): boolean {
  const script = findFile(folder, GRADLE_SCRIPTS);
  const lines = script === undefined ? [] : withoutComments(readTextFile(script)).split('\n');
  return lines.some((line) => PUBLISHING_PLUGIN.test(line) && !/apply\W+false/.test(line));
}

function gradleLayout(file: string): BuildLayout {
  const { rootName, projects, unreadableLines } = readGradleSettings(readTextFile(file));
  return {
    rootName: rootName && new Leaf(rootName.value, { file, line: rootName.line }),
    modules: projects.map(({ name, flags, line, ...project }) => {
      const folder = resolve(dirname(file), project.folder);
      const isPublished = (): boolean =>
        flags ? flags.includes('publish') || flags.includes('bom') : appliesPublishingPlugin(folder);
      return { folder, name: new Leaf(name, { file, line }), isPublished };
    }),
    unreadable: unreadableLines.map((line) => ({ file, line })),
  };
}

export async function readBuildLayout(folder: string, diagnostics: Diagnostics): Promise<BuildLayout> {
  const [settings, pom] = [gradleSettingsFile(folder), join(folder, 'pom.xml')];
  const layout = await diagnostics.collect(async () => {
    if (settings) return gradleLayout(settings);
    if (!isFile(pom)) return undefined;
    const { mavenModules } = await import('./maven-modules.js');
    return { modules: mavenModules(pom), unreadable: [] };
  });
  return layout ?? { modules: [], unreadable: [] };
}
