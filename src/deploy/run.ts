import { settleAll, unique } from '../core/collections.js';
import type { Context } from '../core/context.js';
import { DeployerError, note, type Outcome } from '../core/diagnostics.js';
import { formatCoordinates } from '../formats/coordinates.js';
import type { Deployment, Plan } from '../plan/types.js';
import { targetOf } from '../targets/table.js';
import type { Connection, PreparedPublication, Services, Transfer } from '../targets/target.js';
import { Preparer } from './prepare.js';
import { type DeploymentReport, reportDeployment } from './report.js';
import { findSigners } from './signers.js';

/** A deployment that has passed every check. */
interface Ready {
  deployment: Deployment;
  publications: PreparedPublication[];
  transfer: Transfer;
}

/** Lets every deployment finish the phase, then fails with the problems of all. */
async function forAll<T, R>(items: T[], context: Context, work: (item: T) => Promise<R>): Promise<R[]> {
  const results = await Promise.allSettled(items.map(work));
  context.signal.throwIfAborted();
  const thrown: unknown[] = results.flatMap((result) => (result.status === 'rejected' ? [result.reason] : []));
  const errors = thrown.filter((each) => each instanceof DeployerError);
  if (errors.length < thrown.length) throw thrown.find((each) => !(each instanceof DeployerError));
  const outcome: Outcome = errors.some((each) => each.outcome === 'refused') ? 'refused' : 'failed';
  if (errors.length > 0)
    throw new DeployerError(
      outcome,
      errors.flatMap(({ diagnostics }) => diagnostics),
    );
  return results.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : []));
}

/** Everything before the first write: secrets, keys, hashes, signatures, and what the repositories hold. */
async function getReady({ deployments }: Plan, preparer: Preparer, services: Services): Promise<Ready[]> {
  const { context } = services;
  const connected: { deployment: Deployment; connection: Connection }[] = [];
  for (const deployment of deployments) {
    const connection = await context.diagnostics.collect(() =>
      targetOf(deployment.spec.type).connect(deployment, services),
    );
    if (connection) connected.push({ deployment, connection });
  }
  const signers = await findSigners(
    deployments.flatMap(({ publications }) => publications),
    services,
  );
  context.diagnostics.refuseOnErrors();

  context.emit({ type: 'phase', phase: 'prepare' });
  const prepared = await forAll(connected, context, async (each) => ({
    ...each,
    publications: await settleAll(
      each.deployment.publications.map((publication) => preparer.prepare(publication, signers.get(publication))),
    ),
  }));
  context.emit({ type: 'phase', phase: 'check' });
  const ready = await forAll(prepared, context, async (each) => ({
    ...each,
    transfer: await each.connection.inspect(each.publications),
  }));
  context.diagnostics.refuseOnErrors();
  return ready;
}

function announceFinished({ deployment, publications, transfer }: Ready, context: Context): void {
  for (const publication of reportDeployment(deployment, publications, transfer, false).publications) {
    context.emit({
      type: 'finished',
      task: deployment.task,
      coordinates: formatCoordinates(publication),
      status: publication.status,
    });
  }
}

async function send(ready: Ready[], context: Context): Promise<void> {
  const shipments = ready.flatMap(({ deployment: { task }, publications }) =>
    publications.map(({ coordinates }) => ({ task, coordinates: formatCoordinates(coordinates) })),
  );
  context.emit({ type: 'planned', shipments });
  try {
    context.emit({ type: 'phase', phase: 'upload' });
    await forAll(ready, context, async (each) => {
      await each.transfer.upload?.();
      announceFinished(each, context);
    });
  } catch (thrown) {
    const message = 'The run stopped part-way. No released file was changed.';
    context.diagnostics.add(note({ code: 'run-unfinished', message, fix: 'Run the same command again to finish it.' }));
    // Something may have been written by now, so it is no longer a refusal.
    throw thrown instanceof DeployerError ? new DeployerError('failed', thrown.diagnostics) : thrown;
  }
}

/** Takes a plan through the phases. A dry run does all but the writes. */
export async function runPlan(plan: Plan, services: Services, dryRun: boolean): Promise<DeploymentReport[]> {
  const { context } = services;
  const checksums = plan.deployments.flatMap(({ publications }) =>
    publications.flatMap((publication) => publication.checksums),
  );
  // SHA-1 is what files are compared by.
  const preparer = new Preparer(unique(['sha1', ...checksums]), context);
  try {
    const ready = await getReady(plan, preparer, services);
    for (const diagnostic of context.diagnostics.all) context.emit({ type: 'diagnostic', diagnostic });
    if (!dryRun) await send(ready, context);
    return ready.map(({ deployment, publications, transfer }) =>
      reportDeployment(deployment, publications, transfer, dryRun),
    );
  } finally {
    await preparer.close();
  }
}
