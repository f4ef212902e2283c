import { settleAll, unique } from '../core/collections.js';
import type { Context } from '../core/context.js';
import type { Deployment, Plan } from '../model/plan.js';
import { targets } from '../targets/table.js';
import type { Connection, PreparedPublication, Services, Transfer } from '../targets/target.js';
import { isBucket } from '../transport/address.js';
import { forAll } from './for-all.js';
import { takeLastLook } from './last-look.js';
import { Preparer } from './prepare.js';
import { findSigners } from './signers.js';

export interface Connected {
  deployment: Deployment;
  connection: Connection;
}

/** A deployment that has passed every check. */
export interface Ready {
  deployment: Deployment;
  publications: PreparedPublication[];
  transfer: Transfer;
}

/** Reads the secrets of every spec, and reports all that are missing. */
export async function connectAll({ deployments }: Plan, services: Services): Promise<Connected[]> {
  const connected: Connected[] = [];
  for (const deployment of deployments) {
    const connection = await services.context.diagnostics.collect(() =>
      targets[deployment.spec.type].connect(deployment, services),
    );
    if (connection) connected.push({ deployment, connection });
  }
  return connected;
}

/** Runs `work` with a preparer for all digests that the plan needs, and clears up its files afterwards. */
export async function withPreparer<T>(
  { deployments }: Plan,
  digests: string[],
  context: Context,
  work: (preparer: Preparer) => Promise<T>,
): Promise<T> {
  const needed = deployments.flatMap(({ spec, destination, publications }) => [
    // A bucket checks each upload against its MD5.
    ...(isBucket(destination.url) ? ['md5'] : []),
    ...(targets[spec.type].digests ?? []),
    ...publications.flatMap(({ checksums }) => checksums),
  ]);
  const listed = deployments
    .flatMap(({ publications }) => publications.flatMap(({ files }) => files))
    .flatMap(({ source }) => (source.kind === 'module' ? Object.values(source.listed) : []));
  // SHA-1 is what files are compared by.
  const preparer = new Preparer(unique(['sha1', ...digests, ...needed]), listed, context);
  try {
    return await work(preparer);
  } finally {
    await preparer.close();
  }
}

/** Everything before the first write: secrets, keys, credentials, hashes, signatures, and what the repositories hold. */
export async function getReady(plan: Plan, preparer: Preparer, services: Services): Promise<Ready[]> {
  const { context } = services;
  const connected = await connectAll(plan, services);
  const signers = await findSigners(plan.deployments, services);
  // What a command prints is a secret to look for too, and its failure is reported with the other faults.
  for (const secret of services.commandSecrets.values()) await context.diagnostics.collect(() => secret.current());
  takeLastLook(plan, context);
  context.diagnostics.refuseOnErrors();

  context.emit({ type: 'phase', phase: 'prepare' });
  // The servers are asked while the files are hashed, and a refusal there ends the hashing.
  const probing = forAll(connected, context, async ({ connection }) => connection.probe?.(signers))
    .then(() => context.diagnostics.refuseOnErrors())
    .catch((thrown: unknown) => {
      preparer.cancel(thrown);
      throw thrown;
    });
  const preparing = forAll(connected, context, async (each) => ({
    ...each,
    publications: await settleAll(
      each.deployment.publications.map((publication) => preparer.prepare(publication, signers.get(publication))),
    ),
  }));
  await settleAll<unknown>([probing, preparing]);
  const prepared = await preparing;
  context.emit({ type: 'phase', phase: 'check' });
  const ready = await forAll(prepared, context, async (each) => ({
    ...each,
    transfer: await each.connection.inspect(each.publications),
  }));
  context.diagnostics.refuseOnErrors();
  return ready;
}
