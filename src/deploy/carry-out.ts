import type { LoadOptions, Project } from '../config/project/project.js';
import type { Context } from '../core/context.js';
import type { Plan } from '../model/plan.js';
import type { Selection } from '../plan/catalog.js';
import { finishPlan, makePlan } from '../plan/plan.js';
import { loadCatalog } from './load-catalog.js';
import type { DeploymentReport, DeployResult, ReportOptions } from './report.js';
import { runPlan } from './run.js';
import { withServices } from './services.js';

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
  const catalog = await loadCatalog(options, context);
  const plan = await makePlan(tasks, catalog);
  return { dryRun: options.dryRun ?? false, deployments: await carryOut(plan, catalog.project, context, options) };
}
