import { loadProject } from '../config/project/project.js';
import type { DeployResult, ReportOptions } from '../deploy/report.js';
import { Catalog, type Selection } from '../plan/catalog.js';
import { type Options, run } from './run.js';

export interface DeployOptions extends Options, Selection, ReportOptions {}

/** Runs tasks such as `deployAll`. Running it again after any failure finishes the job. */
export function deploy(tasks: readonly string[], options: DeployOptions = {}): Promise<DeployResult> {
  const { dryRun = false } = options;
  return run(options, async (context) => {
    const [{ makePlan }, { carryOut }] = await Promise.all([
      import('../plan/plan.js'),
      import('../deploy/carry-out.js'),
    ]);
    const project = await loadProject(options, context);
    const plan = await makePlan(tasks, new Catalog(project, options, context));
    return { dryRun, deployments: await carryOut(plan, project, context, options) };
  });
}
