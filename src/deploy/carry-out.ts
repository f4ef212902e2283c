import type { Project } from '../config/project/project.js';
import type { Context } from '../core/context.js';
import { finishPlan } from '../plan/plan.js';
import type { Plan } from '../plan/types.js';
import type { DeploymentReport, ReportOptions } from './report.js';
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
