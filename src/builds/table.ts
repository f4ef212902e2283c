import type { ToolName } from '../content/request.js';
import type { Diagnostics } from '../core/diagnostics.js';
import { findFile } from '../core/paths.js';
import { gradle } from './gradle/tool.js';
import { type BuildLayout, NO_BUILD } from './layout.js';
import { maven } from './maven/tool.js';
import { sbt } from './sbt/tool.js';
import type { BuildTool } from './tool.js';

/** In a folder that has the files of several, the first one counts. */
export const buildTools: Readonly<Record<ToolName, BuildTool>> = { gradle, maven, sbt };

const ALL = Object.values(buildTools);
const [PROJECT_FILES, SETTINGS_FILES] = [
  ALL.flatMap((tool) => tool.projectFiles),
  ALL.flatMap((tool) => tool.settingsFiles),
];

const hasFilesIn = (folder: string, { settingsFiles, projectFiles }: BuildTool): boolean =>
  findFile(folder, [...settingsFiles, ...projectFiles]) !== undefined;

export const toolIn = (folder: string): BuildTool | undefined => ALL.find((tool) => hasFilesIn(folder, tool));

export const toolsIn = (folder: string): BuildTool[] => ALL.filter((tool) => hasFilesIn(folder, tool));

/** The file that shows a folder to be a module of a build. */
export const buildFileIn = (folder: string): string | undefined => findFile(folder, PROJECT_FILES);

export const isTopOfBuild = (folder: string): boolean => findFile(folder, SETTINGS_FILES) !== undefined;

export async function glanceAt(folder: string, diagnostics: Diagnostics): Promise<BuildLayout> {
  return (await diagnostics.collect(() => toolIn(folder)?.glance(folder))) ?? NO_BUILD;
}
