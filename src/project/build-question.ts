import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { GroupAndVersion, ProjectRequest, Question, Selection } from '../builds/question.js';
import { buildTools } from '../builds/table.js';
import { treesOf } from '../config/layers.js';
import { merge } from '../config/merge/merge.js';
import { type Leaf, leafAt, leavesOf, mapOf, problemsIn, type TreeMap, toData } from '../config/tree.js';
import type { Build } from '../config/types.js';
import { groupBy, unique } from '../core/collections.js';
import { refuseIfAny } from '../core/diagnostics.js';
import type { BuildId } from '../model/plan.js';
import { buildRootOf } from './build-settings.js';
import { isWanted, selectionOf } from './choose-publications.js';
import { expandAndDerive, GIT_VERSION } from './effective.js';
import type { Module } from './module.js';
import { resolveModule } from './resolved-module.js';
import { isStated } from './stated-values.js';
import type { Task, TaskGraph } from './task-graph.js';
import { unseenModule, unseenModulesWithLayer } from './unseen-modules.js';

function coordinatesIn(tree: TreeMap, counts: (leaf: Leaf) => boolean): GroupAndVersion {
  const [group, version] = ['group', 'version']
    .map((key) => leafAt(tree, key))
    .map((leaf) => (leaf && !leaf.problem && counts(leaf) ? String(leaf.value) : undefined));
  return { group, version };
}

async function selectionsFor(
  module: Module,
  build: BuildId,
  isInScope: boolean,
  tasks: readonly (Task | undefined)[],
  graph: TaskGraph,
): Promise<Selection[]> {
  const selections: Selection[] = [];
  for (const task of tasks) {
    const covered = graph.publishedVariants(module, task);
    for (const merged of covered.length > 0 ? covered : [graph.merged(module, undefined)]) {
      const resolved = await resolveModule(merged, task, graph);
      const { content, leftOut, isUpToBuild, needsDocs } = resolved;
      if (content.from !== build.tool || (leftOut && !isUpToBuild)) continue;
      const makesDocs = needsDocs && (content.settings.docs ?? 'auto') === 'auto';
      // A spec's "modules" may name a project that only the build knows.
      const isBuilt = isInScope && (covered.length > 0 || !graph.project.modules.includes(module));
      selections.push({ ...selectionOf(resolved, content), makesDocs, isBuilt });
    }
  }
  return groupBy(selections, ({ id }) => id).map((same) => ({
    ...same[0],
    isBuilt: same.some(({ isBuilt }) => isBuilt),
    makesDocs: same.some(({ makesDocs }) => makesDocs),
  }));
}

async function requestFor(
  module: Module,
  build: BuildId,
  isInScope: boolean,
  tasks: readonly (Task | undefined)[],
  graph: TaskGraph,
): Promise<ProjectRequest> {
  const merged = graph.merged(module, undefined);
  const home = merge(
    ...treesOf(
      module.layers.filter(({ kind }) => kind === 'home'),
      undefined,
    ),
  );
  const version = leafAt(home, 'version')?.value === GIT_VERSION ? module.gitVersion : home.version;
  return {
    stated: coordinatesIn(merged.tree, (leaf) => isStated(leaf, module)),
    fallback: coordinatesIn(mapOf({ group: home.group, version }), () => true),
    isWanted: isWanted(merged),
    makesDocs: tasks.some((task) => task && graph.types[task.type].needsDocs),
    selections: buildTools[build.tool].choosesPublications
      ? await selectionsFor(module, build, isInScope, tasks, graph)
      : [],
  };
}

export const modulesOfBuild = ({ tool, root }: BuildId, { project }: TaskGraph): Module[] =>
  project.modules.filter((module) => module.build && buildRootOf(module, tool, project) === root);

/**
 * Collects all that the tasks need from one build, so that it runs only once. An `undefined` task stands for no spec.
 */
export async function questionFor(
  build: BuildId,
  tasks: readonly (Task | undefined)[],
  graph: TaskGraph,
): Promise<Question> {
  const { project, context } = graph;
  const projects: Question['projects'] = {};
  for (const module of modulesOfBuild(build, graph))
    projects[module.folder] = await requestFor(module, build, graph.modules.includes(module), tasks, graph);
  const atRoot = graph.mergedAt(build.root);
  const coversUnseen = graph.coversUnseenModules;
  for (const module of await unseenModulesWithLayer(atRoot.module, project.modules, context))
    projects[module.folder] = await requestFor(module, build, coversUnseen, tasks, graph);
  const settings = expandAndDerive(atRoot, context).tree.build ?? {};
  refuseIfAny(problemsIn(settings));
  const { profiles, arguments: given = [] } = toData<Build>(settings);
  return {
    root: build.root,
    depth: 'files',
    projects,
    others: await requestFor(unseenModule(atRoot.module, join(build.root, '*')), build, coversUnseen, tasks, graph),
    properties: project.givenProperties,
    profiles,
    arguments: given,
    tests: graph.selection.isRelease ? 'skip' : undefined,
    cleans: 'never',
    publishedFolders: await outputFoldersOf(build, graph),
    isRemote: tasks.some((task) => task && graph.types[task.type].isRemote),
    accepted: [],
  };
}

function folderAt({ kind, value, problem }: Leaf): string[] {
  if (kind === 'address' && !problem && String(value).startsWith('file:')) return [fileURLToPath(String(value))];
  return kind === 'path' ? [String(value)] : [];
}

/** The folders that specs write to. New files there do not count as a change of the sources. */
export async function outputFoldersOf(build: BuildId, graph: TaskGraph): Promise<string[]> {
  const folders: string[] = [];
  for (const module of modulesOfBuild(build, graph)) {
    const { tree } = await resolveModule(graph.merged(module, undefined), undefined, graph);
    folders.push(...leavesOf(tree.specs).flatMap(([, leaf]) => folderAt(leaf)));
  }
  return unique(folders);
}
