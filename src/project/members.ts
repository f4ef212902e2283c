import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { BuildLayout } from '../builds/layout.js';
import { buildFileIn } from '../builds/table.js';
import { LAYER_FILES } from '../config/layers.js';
import { baseFolder } from '../config/merge/resolve-values.js';
import { Leaf, type Tree } from '../config/tree.js';
import type { Context } from '../core/context.js';
import { expandGlob, findFile, isFolder, isGlob, resolvePath } from '../core/paths.js';
import { closest } from '../core/suggest.js';

/** A folder that another includes as a module. */
export interface Member {
  folder: string;
  /** Whether it is to be published even if it has no pom.yaml of its own. */
  isPublished(): boolean;
  /** False for a module of the build that `modules` leaves out. */
  isListed: boolean;
}

/** A glob also matches `build`, `gradle` and the like. */
function looksLikeModule(folder: string): boolean {
  if (findFile(folder, LAYER_FILES) ?? buildFileIn(folder)) return true;
  return ['src/main', 'build/libs', 'build/outputs', 'target'].some((child) => isFolder(join(folder, child)));
}

async function foldersOf(entry: Leaf, pattern: string, context: Context): Promise<string[]> {
  const base = baseFolder(entry.origin.file, context);
  if (isGlob(pattern)) return (await expandGlob(pattern, base, 'folders')).filter(looksLikeModule);
  // Gradle's `:a:b` is the folder a/b.
  const path = pattern.startsWith(':') ? pattern.slice(1).replaceAll(':', '/') : pattern;
  return [resolvePath(path, base, context.home)].filter(isFolder);
}

async function listedFolders(modules: Tree[], context: Context): Promise<string[]> {
  const [included, excluded] = [new Set<string>(), new Set<string>()];
  for (const entry of modules.filter((item) => item instanceof Leaf)) {
    const pattern = String(entry.value);
    const isExclusion = pattern.startsWith('!');
    const folders = await foldersOf(entry, pattern.replace(/^!/, ''), context);
    for (const folder of folders) (isExclusion ? excluded : included).add(folder);
    if (folders.length > 0 || isExclusion || entry.problem) continue;
    const likely = closest(basename(pattern), readdirSync(baseFolder(entry.origin.file, context)));
    context.diagnostics.error({
      code: 'module-missing',
      message: isGlob(pattern) ? `"${pattern}" matches no module's folder.` : `There is no folder "${pattern}".`,
      place: entry.origin,
      fix: likely ? `Did you mean "${likely}"?` : 'Give a folder relative to this file, or take the entry out.',
    });
  }
  return [...included].filter((folder) => !excluded.has(folder));
}

/** The folders that `modules` lists; without it, those of the build. The build's others are known but never published. */
export async function membersOf(modules: Tree | undefined, build: BuildLayout, context: Context): Promise<Member[]> {
  if (Array.isArray(modules)) {
    const listed = await listedFolders(modules, context);
    const others = build.modules.filter(({ folder }) => !listed.includes(folder));
    return [
      ...listed.map((folder) => ({ folder, isPublished: () => true, isListed: true })),
      ...others.map((module) => ({ ...module, isListed: false })),
    ];
  }
  for (const unreadable of build.unreadable) {
    context.diagnostics.warn({
      code: 'modules-unreadable',
      ...unreadable,
      fix: 'List the modules to publish under "modules" in pom.yaml.',
    });
  }
  return build.modules.map((module) => ({ ...module, isListed: true }));
}
