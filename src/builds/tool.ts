import type { Spot } from '../config/version-spots.js';
import type { ContentRequest, ToolName } from '../content/request.js';
import type { Built } from './built.js';
import type { BuildLayout, BuildProject } from './layout.js';

export type CommandName = 'clean' | 'test' | 'build';

/** What shapes the commands of a release. */
export interface ReleaseHabits {
  /** Whether they run for every Scala version. */
  isCross: boolean;
  /** The files in which the release writes its version. */
  versionFiles: string[];
}

/** All that deployer knows of one build tool. Its larger parts are loaded only when they are needed. */
export interface BuildTool {
  name: ToolName;
  /** The files that make a folder one of its projects. */
  projectFiles: readonly string[];
  /** The files that make a folder the top of a build, whatever lies above it. */
  settingsFiles: readonly string[];
  program: string;
  wrapper?: { posix: string; windows: string };
  /** Reads the build's files in a folder, without starting it. */
  glance(folder: string): Promise<BuildLayout>;
  /** Takes what an earlier run of the build has left on the disk. */
  readBuiltFiles?(request: ContentRequest, project: BuildProject | undefined): Promise<Built>;
  /** The arguments of the usual commands of a release, as a shell reads them. */
  releaseCommands(habits: ReleaseHabits): Record<CommandName, string>;
  /** The files of its own in which a version can be written, the likeliest first. */
  versionFiles?: { names: readonly string[]; extension: string; spotsIn(file: string): Promise<Spot[]> };
  /** The steps of a GitHub Actions job that build and check a project. */
  workflowSteps: readonly string[];
}
