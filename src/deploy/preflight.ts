import { pathOf } from '../content/types.js';
import { settleAll, unique } from '../core/collections.js';
import type { Context } from '../core/context.js';
import { statIfExists } from '../core/paths.js';
import type { Deployment, Plan } from '../model/plan.js';
import { targets } from '../targets/table.js';
import type { Connection, PreparedPublication, Services, Transfer } from '../targets/target.js';
import { isBucket } from '../transport/address.js';
import { Preparer } from './prepare.js';
import { scanForSecrets } from './scan-for-secrets.js';
import { settleDeployments } from './settle-deployments.js';
import { findSigners } from './signers.js';

export interface ConnectedDeployment {
  deployment: Deployment;
  connection: Connection;
}

/** A deployment that has passed every check. */
export interface CheckedDeployment {
  deployment: Deployment;
  publications: PreparedPublication[];
  transfer: Transfer;
}

/** Reads the secrets of every spec, and reports all that are missing. */
export async function connectAll({ deployments }: Plan, services: Services): Promise<ConnectedDeployment[]> {
  const connected: ConnectedDeployment[] = [];
  for (const deployment of deployments) {
    const connection = await services.context.diagnostics.collect(() =>
      targets[deployment.spec.type].connect(deployment, services),
    );
    if (connection) connected.push({ deployment, connection });
  }
  return connected;
}

/** Runs `work` with a preparer that computes every digest the plan needs. */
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
  const files = deployments.flatMap(({ publications }) => publications.flatMap((each) => each.files));
  const listed = files.flatMap(({ source }) => (source.kind === 'module' ? Object.values(source.listed) : []));
  const unhashed = unique(files.flatMap((file) => pathOf(file) ?? [])).filter((path) => !context.hashedFiles.has(path));
  const sizes = unhashed.map((path) => statIfExists(path)?.size ?? 0);
  // Files are compared with those in a repository by their SHA-1.
  const preparer = new Preparer(unique(['sha1', ...digests, ...needed]), listed, sizes, context);
  try {
    return await work(preparer);
  } finally {
    await preparer.finishHashing();
  }
}

/**
 * Does everything that comes before the first write: it reads secrets and keys, tries the logins, hashes and signs the
 * files, and compares them with what the repositories hold.
 */
export async function runPreflight(plan: Plan, preparer: Preparer, services: Services): Promise<CheckedDeployment[]> {
  const { context } = services;
  const connected = await connectAll(plan, services);
  const signers = await findSigners(plan.deployments, services);
  // An `auth.command` runs now, so that the scan knows its secret and its failure is reported with the other errors.
  for (const secret of services.commandSecrets.values()) await context.diagnostics.collect(() => secret.current());
  scanForSecrets(plan, context);
  context.diagnostics.refuseOnErrors();

  context.emit({ type: 'phase', phase: 'prepare' });
  // The servers are probed while the files are hashed. If a server refuses, the hashing is cancelled.
  const probing = settleDeployments(connected, context, async ({ connection }) => connection.probe?.(signers))
    .then(() => context.diagnostics.refuseOnErrors())
    .catch((thrown: unknown) => {
      preparer.cancel(thrown);
      throw thrown;
    });
  const preparing = settleDeployments(connected, context, async (each) => ({
    ...each,
    publications: await settleAll(
      each.deployment.publications.map((publication) => preparer.prepare(publication, signers.get(publication))),
    ),
  }));
  await settleAll<unknown>([probing, preparing]);
  const prepared = await preparing;
  void preparer.finishHashing();
  context.emit({ type: 'phase', phase: 'check' });
  const ready = await settleDeployments(prepared, context, async (each) => ({
    ...each,
    transfer: await each.connection.inspect(each.publications),
  }));
  context.diagnostics.refuseOnErrors();
  return ready;
}
