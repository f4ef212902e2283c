import { settleAll } from '../core/collections.js';
import { Diagnostics, refuseIfAny } from '../core/diagnostics.js';
import type { Plan } from '../model/plan.js';
import type { Services } from '../targets/target.js';
import { forAll } from './for-all.js';
import { connectAll, withPreparer } from './get-ready.js';
import { findSigners } from './signers.js';

/** Holds what the repositories serve against the plan's files. */
export async function verifyPlan(plan: Plan, services: Services): Promise<void> {
  const { context } = services;
  const connected = await connectAll(plan, services);
  context.diagnostics.refuseOnErrors();
  // A job that only verifies may well lack the key; then it says that signatures were not checked.
  const tolerant = { ...context, diagnostics: new Diagnostics() };
  const signers = await findSigners(plan.deployments, {
    ...services,
    context: tolerant,
    secrets: services.secrets.reportingTo(tolerant),
  });
  const problems = await withPreparer(plan, [], context, (preparer) =>
    forAll(connected, context, async ({ deployment, connection }) => {
      const hashed = deployment.publications.map(async (publication) => ({
        ...(await preparer.prepare(publication, undefined)),
        signer: signers.get(publication),
      }));
      return connection.verify(await settleAll(hashed));
    }),
  );
  refuseIfAny(problems.flat());
}
