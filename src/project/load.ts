import { basename, relative } from 'node:path';
import type { BuildModule } from '../builds/layout.js';
import { glanceAt } from '../builds/table.js';
import { GradleProperties, gradleHome } from '../config/gradle-properties.js';
import { inheritable, type Layer, readLayerFile, readLayerIn, treesOf } from '../config/layers.js';
import { merge } from '../config/merge/merge.js';
import { applyOverrides } from '../config/merge/overrides.js';
import { factsFromProperties } from '../config/property-facts.js';
import { Leaf, mapOf } from '../config/tree.js';
import type { Context } from '../core/context.js';
import { refusal } from '../core/diagnostics.js';
import { resolvePath, toSlashes } from '../core/paths.js';
import { findRoot } from './find-root.js';
import { resolveGitVersions } from './git-version.js';
import { membersOf } from './members.js';
import type { Module, Project } from './module.js';

export interface LoadOptions {
  /** Further layers, stronger than the project's files. */
  pomFiles?: readonly string[];
  /** `key.path=value`, stronger than everything else. */
  set?: readonly string[];
  /** Gradle properties, as `-P` gives them. */
  properties?: Readonly<Record<string, string>>;
}

/** What a folder takes over from the one that includes it. */
interface Inheritance {
  layers: Layer[];
  properties: GradleProperties;
  /** By folder. */
  buildModules: ReadonlyMap<string, BuildModule>;
  leftOut(ownLayer: Layer): string | undefined;
}

const UNMARKED = 'it has no pom.yaml, and its build does not publish it';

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
    const build = await glanceAt(folder, diagnostics);
    const included = inherited.buildModules.get(folder);
    const project = included?.project ?? build.project;
    const bom = project?.flags?.includes('bom') ? included?.name?.derive(true, 'the flag "bom"') : undefined;
    const tree = { ...factsFromProperties(properties), ...build.facts, ...mapOf({ bom }) };
    const facts: Layer = { kind: 'facts', fragments: [{ tree }] };
    // What concerns one folder alone is meant for the working one when it comes from the command line.
    const layers = [home, facts, ...inherited.layers, ownLayer, ...(folder === cwd ? extras : extras.map(inheritable))];
    const overrides = (options.set ?? []).filter((assignment) => folder === cwd || !setsModules(assignment));
    const stated = merge(...treesOf(layers, undefined).map(({ modules }) => modules && { modules }));
    const listed = applyOverrides(stated, overrides.filter(setsModules), { env, properties }, context).modules;
    const members = await membersOf(listed, build, context);
    const reason = inherited.leftOut(ownLayer);

    modules.set(folder, {
      path: toSlashes(relative(rootFolder, folder)) || '.',
      folder,
      name: included?.name ?? build.rootName ?? new Leaf(basename(folder), { file: "the folder's name" }),
      layers,
      ownLayer,
      properties,
      overrides,
      hasModules: members.some((member) => member.isListed && member.folder !== folder),
      leftOut: reason,
      isUndecided: reason === UNMARKED && project?.tool === 'gradle' && !project.isSkipped,
      build: project,
    });
    const own = build.modules.map((module) => [module.folder, module] as const);
    const buildModules = own.length > 0 ? new Map([...inherited.buildModules, ...own]) : inherited.buildModules;
    for (const member of members) {
      if (modules.has(member.folder)) continue;
      const leftOut = ({ file }: Layer): string | undefined => {
        if (!member.isListed) return '"modules" does not list it';
        return file || member.isPublished() ? undefined : UNMARKED;
      };
      await diagnostics.collect(() =>
        load(member.folder, {
          layers: [...inherited.layers, inheritable(ownLayer)],
          properties,
          buildModules,
          leftOut,
        }),
      );
    }
  }
  await load(rootFolder, { layers: [], properties: outside, buildModules: new Map(), leftOut: () => undefined });
  diagnostics.refuseOnErrors();
  await resolveGitVersions(modules.values(), context);

  const [root, current] = [modules.get(rootFolder), modules.get(cwd)];
  if (!root || !current) throw refusal({ code: 'module-missing', message: `${cwd} is no module of ${rootFolder}.` });
  return { root, current, modules: [...modules.values()], givenProperties: options.properties ?? {} };
}
