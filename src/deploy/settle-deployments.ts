import type { Context } from '../core/context.js';
import { DeployerError } from '../core/diagnostics.js';

/**
 * Runs a phase for all deployments at once. If some fail, it waits for the rest and throws one error with all problems.
 */
export async function settleDeployments<T, R>(
  items: readonly T[],
  context: Context,
  work: (item: T) => Promise<R>,
): Promise<R[]> {
  const results = await Promise.allSettled(items.map(work));
  context.signal.throwIfAborted();
  const thrown: unknown[] = results.flatMap((result) => (result.status === 'rejected' ? [result.reason] : []));
  const errors = thrown.filter((each) => each instanceof DeployerError);
  if (errors.length < thrown.length) throw thrown.find((each) => !(each instanceof DeployerError));
  if (errors.length === 0) return results.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : []));
  const outcome = errors.some((each) => each.outcome === 'refused') ? 'refused' : 'failed';
  throw new DeployerError(
    outcome,
    errors.flatMap(({ diagnostics }) => diagnostics),
  );
}
