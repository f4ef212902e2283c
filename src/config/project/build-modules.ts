import { dirname, join, resolve } from 'node:path';
import type { Diagnostics, Place } from '../../core/diagnostics.js';
import { findFile, isFile } from '../../core/paths.js';
import { readTextFile } from '../../core/read-file.js';
import { readGradleSettings, withoutComments } from '../../formats/gradle-settings.js';
import { Leaf, leafAt, type TreeMap, without } from '../tree.js';

export const GRADLE_SCRIPTS: readonly string[] = ['build.gradle.kts', 'build.gradle'];
export const GRADLE_SETTINGS: readonly string[] = ['settings.gradle.kts', 'settings.gradle'];
const PUBLISHING_PLUGIN = /maven-publish|MavenPublication|vanniktech\.maven\.publish|maven\.?[pP]ublish\b/;

export type BuildTool = 'gradle' | 'maven' | 'sbt';

/** What a build's own files say of one of its projects. */
export interface BuildProject {
  tool: BuildTool;
  /** The file that shows it to be one: its own, or that of the root which configures it. */
  file: string;
  /** The folder of the settings script that includes it. */
  root?: string;
  /** Those of `includeWithFlags`. */
  flags?: string[];
  /** The binary versions that sbt builds it for. */
  scalaVersions?: string[];
  /** The build says outright that it does not deploy it. */
  isSkipped?: boolean;
}

/** A module as the build's own files list it. */
export interface BuildModule {
  folder: string;
  name?: Leaf;
  project?: BuildProject;
  isPublished(): boolean;
}

export interface BuildLayout {
  rootName?: Leaf;
  /** The folder's own project. */
  project?: BuildProject;
  /** Values of the POM that the build states. */
  facts?: TreeMap;
  modules: BuildModule[];
  /** Modules that only running the build would tell. */
  unreadable: { message: string; place: Place }[];
}

const NO_MODULES: BuildLayout = { modules: [], unreadable: [] };

export const gradleSettingsFile = (folder: string): string | undefined => findFile(folder, GRADLE_SETTINGS);

/** The file that shows a folder to be a module of a Gradle, Maven or sbt build. */
export const buildFileIn = (folder: string): string | undefined =>
  findFile(folder, [...GRADLE_SCRIPTS, 'pom.xml', 'build.sbt']);

function appliesPublishingPlugin(folder: string): boolean {
  const script = findFile(folder, GRADLE_SCRIPTS);
  const lines = script === undefined ? [] : withoutComments(readTextFile(script)).split('\n');
  return lines.some((line) => PUBLISHING_PLUGIN.test(line) && !/apply\W+false/.test(line));
}

function gradleLayout(folder: string, settings: string | undefined): BuildLayout {
  const rootScript = findFile(folder, GRADLE_SCRIPTS);
  const project: BuildProject | undefined = rootScript === undefined ? undefined : { tool: 'gradle', file: rootScript };
  if (settings === undefined) return { ...NO_MODULES, project };
  const { rootName, projects, unreadableLines } = readGradleSettings(readTextFile(settings));
  return {
    rootName: rootName && new Leaf(rootName.value, { file: settings, line: rootName.line }),
    project,
    modules: projects.map(({ name, flags, line, ...included }): BuildModule => {
      const path = resolve(folder, included.folder);
      const file = findFile(path, GRADLE_SCRIPTS) ?? rootScript ?? (flags && settings);
      const isSkipped = flags && !flags.includes('publish') && !flags.includes('bom');
      return {
        folder: path,
        name: new Leaf(name, { file: settings, line }),
        project: file === undefined ? undefined : { tool: 'gradle', file, root: folder, flags, isSkipped },
        isPublished: () => (flags ? !isSkipped : appliesPublishingPlugin(path)),
      };
    }),
    unreadable: unreadableLines.map((line) => ({
      message: 'This include is computed, so its modules cannot be known without running Gradle.',
      place: { file: settings, line },
    })),
  };
}

async function mavenLayout(file: string): Promise<BuildLayout> {
  const { MavenProject } = await import('./maven-project.js');
  const { coordinates, moduleFiles, profileModules, skipsDeploy } = new MavenProject(file);
  return {
    rootName: leafAt(coordinates, 'artifactId'),
    project: { tool: 'maven', file, isSkipped: skipsDeploy },
    facts: without(coordinates, ['artifactId']),
    modules: moduleFiles.map((pom) => ({
      folder: dirname(pom),
      isPublished: () => isFile(pom) && !new MavenProject(pom).skipsDeploy,
    })),
    unreadable: profileModules.map(({ name, place }) => ({
      message: `The module "${name}" is left out, as only Maven knows whether its profile is active.`,
      place,
    })),
  };
}

async function sbtLayout(file: string): Promise<BuildLayout> {
  const { readSbtBuild, skipsPublishing } = await import('../../formats/sbt-build.js');
  const { projects, unreadableLines } = readSbtBuild(readTextFile(file));
  const [root, ...modules] = projects.map(({ scalaVersions, ...stated }): BuildModule => {
    const folder = resolve(dirname(file), stated.folder);
    const own = stated.folder === '.' ? undefined : findFile(folder, ['build.sbt']);
    const isSkipped = (own === undefined ? undefined : skipsPublishing(readTextFile(own))) ?? stated.isSkipped;
    return { folder, project: { tool: 'sbt', file, scalaVersions, isSkipped }, isPublished: () => !isSkipped };
  });
  const message = 'These projects are left out, as their folders cannot be known without running sbt.';
  return {
    project: root?.project,
    modules,
    unreadable: unreadableLines.map((line) => ({ message, place: { file, line } })),
  };
}

export async function readBuildLayout(folder: string, diagnostics: Diagnostics): Promise<BuildLayout> {
  const [settings, pom, sbt] = [gradleSettingsFile(folder), join(folder, 'pom.xml'), join(folder, 'build.sbt')];
  const layout = await diagnostics.collect(() => {
    if (settings ?? findFile(folder, GRADLE_SCRIPTS)) return gradleLayout(folder, settings);
    if (isFile(pom)) return mavenLayout(pom);
    return isFile(sbt) ? sbtLayout(sbt) : undefined;
  });
  return layout ?? NO_MODULES;
}
