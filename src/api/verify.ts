import type { Diagnostic } from '../core/diagnostics.js';
import { loadCatalog } from '../deploy/load-catalog.js';
import { formatCoordinates } from '../formats/coordinates.js';
import type { Selection } from '../plan/catalog.js';
import { ALL_TASKS } from '../plan/choose-tasks.js';
import { type Options, run } from './run.js';

export interface VerifyResult {
  /** `coordinates` are `group:artifactId:version`. */
  deployments: { task: string; url: string; coordinates: string[] }[];
  diagnostics: Diagnostic[];
}

/** Downloads what the tasks published, and checks its bytes, checksums, signatures and metadata against the files here. */
export function verify(tasks: readonly string[] = [], options: Options & Selection = {}): Promise<VerifyResult> {
  return run(options, async (context) => {
    const [{ makePlan }, { verifyPlan }, { withServices }] = await Promise.all([
      import('../plan/plan.js'),
      import('../deploy/verify.js'),
      import('../deploy/services.js'),
    ]);
    const catalog = await loadCatalog(options, context);
    const plan = await makePlan(tasks.length > 0 ? tasks : [ALL_TASKS], catalog);
    await withServices(catalog.project, context, { readsOnly: true }, (services) => verifyPlan(plan, services));
    const deployments = plan.deployments.map(({ task, destination, publications }) => ({
      task,
      url: destination.downloadUrl ?? destination.url,
      coordinates: publications.map(({ coordinates }) => formatCoordinates(coordinates)),
    }));
    return { deployments };
  });
}
