import { fileURLToPath } from 'node:url';
import type { GradleOrder } from '../builds/gradle/build.js';
import { gradleRootOf } from '../builds/gradle/files.js';
import type { ProjectRequest, Selection } from '../builds/gradle/protocol.js';
import { type Leaf, leavesOf } from '../config/tree.js';
import { groupBy, unique } from '../core/collections.js';
import type { Module } from './module.js';
import type { ResolvedModule } from './resolved-module.js';
import { resolveModule } from './resolved-module.js';
import type { Task, TaskGraph } from './task-graph.js';

export function selectionOf(
  { module, variant, content: request, leftOut, needsDocs }: ResolvedModule,
  isBuilt: boolean,
): Selection {
  const { publications, component, docs = 'auto' } = request.content;
  const { isShaded: shaded, packaging } = request;
  const choice = {
    publications,
    component,
    variant,
    shaded,
    mayCreate: leftOut === undefined,
    isPom: packaging === 'pom',
    ...(needsDocs && docs === 'auto' && { makesDocs: true }),
  };
  return { id: JSON.stringify([module.path, choice]), ...choice, isBuilt };
}

async function projectRequest(module: Module, tasks: readonly Task[], graph: TaskGraph): Promise<ProjectRequest> {
  const selections: Selection[] = [];
  for (const task of tasks) {
    const covered = graph.variantsFor(module, task);
    for (const merged of covered.length > 0 ? covered : [graph.merged(module, undefined)]) {
      const resolved = await resolveModule(merged, task, graph);
      if (resolved.content.from !== 'gradle' || (resolved.leftOut && !resolved.isUpToBuild)) continue;
      selections.push(selectionOf(resolved, covered.length > 0 && graph.modules.includes(module)));
    }
  }
  const { group, version } = graph.merged(module, undefined).variables;
  const distinct = groupBy(selections, ({ id }) => id).map((same) => ({
    ...same[0],
    isBuilt: same.some(({ isBuilt }) => isBuilt),
  }));
  return { folder: module.folder, group, version, selections: distinct };
}

function folderAt({ kind, value, problem }: Leaf): string[] {
  if (kind === 'address' && !problem && String(value).startsWith('file:')) return [fileURLToPath(String(value))];
  return kind === 'path' ? [String(value)] : [];
}

/** All that the tasks need from one Gradle build, so that it runs once. */
export async function gradleOrder(
  root: string,
  tasks: readonly Task[],
  graph: TaskGraph,
  options: { mayBuild: boolean; stagingFolder?: string },
): Promise<GradleOrder> {
  const { project } = graph;
  const projects: ProjectRequest[] = [];
  const destinations = options.stagingFolder === undefined ? [] : [options.stagingFolder];
  for (const module of project.modules.filter((each) => gradleRootFor(each) === root)) {
    projects.push(await projectRequest(module, tasks, graph));
    const { tree } = await resolveModule(graph.merged(module, undefined), undefined, graph);
    destinations.push(...leavesOf(tree.specs).flatMap(([, leaf]) => folderAt(leaf)));
  }
  return {
    root,
    rootFolder: project.root.folder,
    projects,
    properties: project.givenProperties,
    tasks: tasks.map(({ name }) => name),
    destinations: unique(destinations),
    mayBuild: options.mayBuild,
  };
}

export const gradleRootFor = ({ build, folder }: Module): string => build?.root ?? gradleRootOf(folder);
