import { basename, relative } from 'node:path';
import type { Context } from '../../core/context.js';
import { refusal } from '../../core/diagnostics.js';
import { isInside, resolvePath, toSlashes } from '../../core/paths.js';
import { resolveGitVersions } from '../git-version.js';
import { GradleProperties, gradleHome } from '../gradle-properties.js';
import { merge } from '../merge/merge.js';
import { applyOverrides } from '../merge/overrides.js';
import { Leaf } from '../tree.js';
import { readBuildLayout } from './build-modules.js';
import { factsFromProperties } from './facts.js';
import { findRoot } from './find-root.js';
import { inheritable, type Layer, readLayerFile, readLayerIn, treesOf } from './layers.js';
import { membersOf } from './members.js';

export interface LoadOptions {
  /** Further layers, stronger than the project's files. */
  pomFiles?: readonly string[];
  /** `key.path=value`, stronger than everything else. */
  set?: readonly string[];
  /** Gradle properties, as `-P` gives them. */
  properties?: Readonly<Record<string, string>>;
}

export interface Module {
  /** The folder, relative to the root and with slashes; `.` for the root. */
  path: string;
  folder: string;
  /** Its name in the build, else its folder's. */
  name: Leaf;
  /** Weakest first. */
  layers: Layer[];
  /** The layer of its own pom.yaml. */
  ownLayer: Layer;
  properties: GradleProperties;
  /** `key.path=value` */
  overrides: readonly string[];
  hasModules: boolean;
  /** What `version: git` stands for, if it has that. */
  gitVersion?: Leaf;
  /** Why it is not meant for publishing, if it is not. */
  leftOut?: string;
}

export interface Project {
  root: Module;
  /** The root first, and each module before its own modules. */
  modules: Module[];
  /** The module of the working folder. */
  current: Module;
}

/** What a folder takes over from the one that includes it. */
interface Inheritance {
  layers: Layer[];
  properties: GradleProperties;
  names: ReadonlyMap<string, Leaf | undefined>;
  leftOut(ownLayer: Layer): string | undefined;
}

const setsModules = (assignment: string): boolean => /^modules[.[=]/.test(assignment);

/** Finds the root and reads every layer of every module. Refuses with all their faults at once. */
export async function loadProject(options: LoadOptions, context: Context): Promise<Project> {
  const { diagnostics, cwd, env } = context;
  const outside = GradleProperties.outside(options.properties ?? {}, context);
  const rootFolder = await findRoot(outside, context);
  const rootProperties = outside.within(rootFolder);
  const home = inheritable(await readLayerIn('home', gradleHome(context), rootProperties, context));
  const extras: Layer[] = [];
  for (const file of [
    ...(options.pomFiles ?? []),
    ...(options.properties?.pomFile ? [options.properties.pomFile] : []),
  ]) {
    extras.push(await readLayerFile('extra', resolvePath(file, cwd, context.home), rootProperties, context));
  }

  const modules = new Map<string, Module>();
  async function load(folder: string, inherited: Inheritance): Promise<void> {
    const properties = folder === rootFolder ? rootProperties : inherited.properties.within(folder);
    const ownLayer = await readLayerIn('folder', folder, properties, context);
    const facts: Layer = { kind: 'facts', fragments: [{ tree: factsFromProperties(properties) }] };
    // What concerns one folder alone is meant for the working one when it comes from the command line.
    const layers = [home, facts, ...inherited.layers, ownLayer, ...(folder === cwd ? extras : extras.map(inheritable))];
    const overrides = (options.set ?? []).filter((assignment) => folder === cwd || !setsModules(assignment));
    const stated = merge(...treesOf(layers, undefined).map(({ modules }) => modules && { modules }));
    const listed = applyOverrides(stated, overrides.filter(setsModules), { env, properties }, context).modules;
    const build = await readBuildLayout(folder, diagnostics);
    const members = await membersOf(listed, build, context);

    modules.set(folder, {
      path: toSlashes(relative(rootFolder, folder)) || '.',
      folder,
      name: inherited.names.get(folder) ?? build.rootName ?? new Leaf(basename(folder), { file: "the folder's name" }),
      layers,
      ownLayer,
      properties,
      overrides,
      hasModules: members.some((member) => member.isListed && member.folder !== folder),
      leftOut: inherited.leftOut(ownLayer),
    });
    const names = new Map([
      ...inherited.names,
      ...build.modules.map((module) => [module.folder, module.name] as const),
    ]);
    for (const member of members) {
      if (modules.has(member.folder)) continue;
      const leftOut = ({ file }: Layer): string | undefined => {
        if (!member.isListed) return '"modules" does not list it';
        return file || member.isPublished() ? undefined : 'it has no pom.yaml, and its build does not publish it';
      };
      await diagnostics.collect(() =>
        load(member.folder, { layers: [...inherited.layers, inheritable(ownLayer)], properties, names, leftOut }),
      );
    }
  }
  await load(rootFolder, { layers: [], properties: outside, names: new Map(), leftOut: () => undefined });
  diagnostics.refuseOnErrors();
  await resolveGitVersions(modules.values(), context);

  const [root, current] = [modules.get(rootFolder), modules.get(cwd)];
  if (!root || !current) throw refusal({ code: 'module-missing', message: `${cwd} is no module of ${rootFolder}.` });
  return { root, current, modules: [...modules.values()] };
}

/** The modules that a command covers: all at the root, else the working folder's with its own modules. */
export function modulesInScope({ root, current, modules }: Project): Module[] {
  return current === root ? modules : modules.filter(({ folder }) => isInside(folder, current.folder));
}
