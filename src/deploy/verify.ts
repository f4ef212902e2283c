import { settleAll } from '../core/collections.js';
import { Diagnostics, refuseIfAny } from '../core/diagnostics.js';
import type { Plan } from '../model/plan.js';
import type { Services } from '../targets/target.js';
import { connectAll, withPreparer } from './preflight.js';
import { settleDeployments } from './settle-deployments.js';
import { findSigners } from './signers.js';

/** Checks that the repositories serve the plan's files. */
export async function verifyPlan(plan: Plan, services: Services): Promise<void> {
  const { context } = services;
  const connected = await connectAll(plan, services);
  context.diagnostics.refuseOnErrors();
  // A job that only verifies may lack the key. That is no error, and the result says that signatures were not checked.
  const tolerant = { ...context, diagnostics: new Diagnostics() };
  const signers = await findSigners(plan.deployments, {
    ...services,
    context: tolerant,
    secrets: services.secrets.reportingTo(tolerant),
  });
  const problems = await withPreparer(plan, [], context, (preparer) =>
    settleDeployments(connected, context, async ({ deployment, connection }) => {
      const hashed = deployment.publications.map(async (publication) => ({
        ...(await preparer.prepare(publication, undefined)),
        signer: signers.get(publication),
      }));
      return connection.verify(await settleAll(hashed));
    }),
  );
  refuseIfAny(problems.flat());
}
