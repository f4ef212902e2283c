import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import { GRADLE_SCRIPTS, GRADLE_SETTINGS } from '../../config/project/build-modules.js';
import type { Environment } from '../../core/context.js';
import { findFile, isFile } from '../../core/paths.js';
import { IS_WINDOWS } from '../shell.js';
import type { Release } from '../types.js';

export type CommandName = 'clean' | 'test' | 'build';

interface BuildTool {
  files: string[];
  program: string;
  wrapper?: { posix: string; windows: string };
  arguments(release: Release): Record<CommandName, string>;
}

function sbtArguments({ options, source }: Release): Record<CommandName, string> {
  const tasks = (...names: string[]): string => names.map((name) => (options.cross ? `+${name}` : name)).join(' ');
  const knowsVersion = source.spots.some(({ place }) => place.file.endsWith('.sbt'));
  const setVersion = knowsVersion ? '' : String.raw`"set every version := sys.env(\"RELEASE_VERSION\")" `;
  return {
    clean: tasks('clean'),
    test: tasks('test'),
    build: setVersion + tasks('package', 'packageSrc', 'packageDoc', 'makePom'),
  };
}

const BUILD_TOOLS: BuildTool[] = [
  {
    files: [...GRADLE_SETTINGS, ...GRADLE_SCRIPTS],
    program: 'gradle',
    wrapper: { posix: 'gradlew', windows: 'gradlew.bat' },
    arguments: () => ({ clean: 'clean', test: 'check', build: 'assemble -Pversion=${version}' }),
  },
  {
    files: ['pom.xml'],
    program: 'mvn',
    wrapper: { posix: 'mvnw', windows: 'mvnw.cmd' },
    arguments: () => ({ clean: '-B clean', test: '-B verify', build: '-B package -DskipTests -Drevision=${version}' }),
  },
  { files: ['build.sbt'], program: 'sbt', arguments: sbtArguments },
];

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return isFile(file);
  } catch {
    return false;
  }
}

function isOnPath(program: string, env: Environment): boolean {
  const names = IS_WINDOWS ? ['.cmd', '.bat', '.exe'].map((extension) => program + extension) : [program];
  const folders = (env.PATH ?? env.Path ?? '').split(delimiter).filter(Boolean);
  return folders.some((folder) => names.some((name) => isExecutable(join(folder, name))));
}

export interface UsualCommand {
  line: string;
  folder: string;
  /** The program that it needs, if that is not installed. */
  missing?: string;
}

/** The command of the project's build tool, through its wrapper where it has one. */
export function usualCommand(name: CommandName, release: Release): UsualCommand | undefined {
  const { root, current } = release.catalog.project;
  for (const { folder } of [root, current]) {
    const tool = BUILD_TOOLS.find(({ files }) => findFile(folder, files));
    if (!tool) continue;
    const wrapper = tool.wrapper?.[IS_WINDOWS ? 'windows' : 'posix'];
    const rest = tool.arguments(release)[name];
    if (wrapper && isFile(join(folder, wrapper))) {
      // A wrapper that was committed on Windows is not executable.
      const start = isExecutable(join(folder, wrapper)) ? `./${wrapper}` : `sh ${wrapper}`;
      return { line: `${IS_WINDOWS ? wrapper : start} ${rest}`, folder };
    }
    const missing = isOnPath(tool.program, release.context.env) ? undefined : tool.program;
    return { line: `${tool.program} ${rest}`, folder, missing };
  }
  return undefined;
}
