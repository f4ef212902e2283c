import type { Context } from '../core/context.js';
import type { Plan } from '../model/plan.js';
import type { LoadOptions } from '../project/load.js';
import type { Project } from '../project/module.js';
import type { Selection } from '../project/task-graph.js';
import { forgetAnswers } from '../publications/versions/dynamic.js';
import { loadTaskGraph } from './load-tasks.js';
import type { DeploymentReport, DeployResult, ReportOptions } from './report.js';
import { runPlan } from './run.js';
import { withServices } from './services.js';
import { planTasksNamed } from './stages.js';

/** Lets go of what was kept for a rerun, once a plan has been carried out to its end. */
async function finishPlan({ kept }: Plan, { root }: Project, context: Context): Promise<void> {
  if (kept?.snapshots.length) forgetAnswers(kept.snapshots, root.folder, context);
  if (!kept?.gradleRoots.length) return;
  const { KeptBuild } = await import('../builds/gradle/kept.js');
  for (const gradleRoot of kept.gradleRoots) new KeptBuild(root.folder, gradleRoot, context).release(kept.tasks);
}

/** Runs a plan, and lets go of what was kept for its rerun once it has finished. */
export async function carryOut(
  plan: Plan,
  project: Project,
  context: Context,
  options: ReportOptions,
): Promise<DeploymentReport[]> {
  const reports = await withServices(project, context, {}, (services) => runPlan(plan, services, options));
  if (!options.dryRun) await finishPlan(plan, project, context);
  return reports;
}

export async function deployTasks(
  tasks: readonly string[],
  options: LoadOptions & Selection & ReportOptions,
  context: Context,
): Promise<Omit<DeployResult, 'diagnostics'>> {
  const graph = await loadTaskGraph(options, context);
  const plan = await planTasksNamed(tasks, graph);
  return { dryRun: options.dryRun ?? false, deployments: await carryOut(plan, graph.project, context, options) };
}
