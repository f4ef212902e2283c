import { StagedFolders } from '../builds/staged/folders.js';
import { Inspector } from '../content/inspector.js';
import { Diagnostics } from '../core/diagnostics.js';
import type { Plan } from '../model/plan.js';
import { makePlan } from '../plan/plan.js';
import type { AskOptions } from '../project/ask-builds.js';
import { askBuilds } from '../project/ask-builds.js';
import { chooseTasks } from '../project/choose-tasks.js';
import { resolveTask } from '../project/resolved-module.js';
import type { Task, TaskGraph } from '../project/task-graph.js';
import { withDependencies } from '../publications/dependencies.js';
import { requireSoundLayers } from '../publications/of-module.js';
import type { TaskPublications } from '../publications/of-task.js';
import { publicationsOfTask } from '../publications/of-task.js';
import { DynamicVersions } from '../publications/versions/dynamic.js';

/** A fault of pom.yaml is reported before a build takes its time. */
async function hasSoundLayers(tasks: readonly Task[], graph: TaskGraph): Promise<boolean> {
  const diagnostics = new Diagnostics();
  for (const task of tasks) {
    for (const resolved of (await diagnostics.collect(() => resolveTask(task, graph))) ?? []) {
      if (resolved.content.from === undefined || resolved.leftOut) continue;
      await diagnostics.collect(async () => requireSoundLayers(await withDependencies(resolved, graph)));
    }
  }
  return diagnostics.all.length === 0;
}

/** Takes the tasks through the stages before the run: the build's answer, the publications, the plan. */
export async function planTasks(tasks: readonly Task[], graph: TaskGraph, options: AskOptions = {}): Promise<Plan> {
  const { context, project } = graph;
  context.diagnostics.refuseOnErrors();
  const mayBuild = options.mayBuild !== false && (await hasSoundLayers(tasks, graph));
  const answers = await askBuilds(tasks, graph, { ...options, mayBuild });

  const inspector = new Inspector(context);
  const sources = { answers, staged: new StagedFolders(inspector, context) };
  const versions = new DynamicVersions(project.root.folder, options.mayBuild === false, context);
  const publications: TaskPublications[] = [];
  for (const task of tasks) {
    const ofTask = await context.diagnostics.collect(() =>
      publicationsOfTask(task, graph, sources, { inspector, versions }),
    );
    if (ofTask) publications.push(ofTask);
  }

  const plan = await makePlan(publications, graph, options.stagingFolder);
  return {
    ...plan,
    kept: {
      tasks: tasks.map(({ name }) => name),
      gradleRoots: [...answers.keys()],
      snapshots: [...versions.snapshots],
    },
  };
}

export const planTasksNamed = (names: readonly string[], graph: TaskGraph, options?: AskOptions): Promise<Plan> =>
  planTasks(chooseTasks(names, graph), graph, options);
