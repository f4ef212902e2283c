import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { CannotCompare } from '../failure.mjs';
import { publishedFiles } from '../published-files.mjs';
import { copyProject } from '../scratch.mjs';
import { publishWithGradle } from './gradle.mjs';
import { publishWithMaven } from './maven.mjs';
import { publishWithSbt } from './sbt.mjs';

const GRADLE_FILES = ['settings.gradle', 'settings.gradle.kts', 'build.gradle', 'build.gradle.kts'];

export const TOOLS = {
  maven: { files: ['pom.xml'], publish: publishWithMaven },
  gradle: { files: GRADLE_FILES, publish: publishWithGradle },
  sbt: { files: ['build.sbt'], publish: publishWithSbt },
};

export function toolOf(project) {
  const names = Object.keys(TOOLS).filter((name) => TOOLS[name].files.some((file) => existsSync(join(project, file))));
  if (names.length === 1) return names[0];
  if (names.length === 0) throw new CannotCompare(`${project} has no Maven, Gradle or sbt build.`);
  throw new CannotCompare(`${project} has builds for ${names.join(' and ')}. Choose one with --tool.`);
}

/** Publishes a fresh copy of the project with its own build. Gives the folder, which is inside `scratch`. */
export async function publishWithOwnBuild({ project, tool, ownProfiles, buildArguments, verbose }, scratch, env) {
  const [cwd, folder] = [copyProject(project, join(scratch, 'copy')), join(scratch, 'published')];
  mkdirSync(folder);
  await TOOLS[tool].publish({ cwd, folder, scratch, profiles: ownProfiles, buildArguments, env, verbose });
  if (publishedFiles(folder).size === 0) throw new CannotCompare(`The ${tool} build succeeded, but published nothing.`);
  return folder;
}
