import type { Context } from '../core/context.js';
import type { Plan } from '../model/plan.js';
import { targets } from '../targets/table.js';

/** Reports what each target would refuse, as far as that is known without secrets or network. */
export async function checkOffline({ deployments }: Plan, { diagnostics }: Context): Promise<void> {
  for (const deployment of deployments) {
    diagnostics.add((await targets[deployment.spec.type].checkOffline?.(deployment)) ?? []);
  }
}
