import type { Context } from './context.js';
import { DeployerError, type Diagnostic, error, errorCode, errorMessage } from './diagnostics.js';

function asDeployerError(thrown: unknown, { signal }: Context): DeployerError | undefined {
  if (signal.aborted) return new DeployerError('failed', [error({ code: 'interrupted', message: 'Interrupted.' })]);
  if (thrown instanceof DeployerError) return thrown;
  const isSystemError = errorCode(thrown) !== undefined && thrown instanceof Error && 'syscall' in thrown;
  return isSystemError
    ? new DeployerError('failed', [error({ code: 'io-failed', message: errorMessage(thrown) })])
    : undefined;
}

/** Runs `work`, and adds all the diagnostics that it collected to its result or to its failure. */
export async function withDiagnostics<T extends object>(
  context: Context,
  work: (context: Context) => Promise<T>,
): Promise<T & { diagnostics: Diagnostic[] }> {
  const { diagnostics } = context;
  try {
    const result = await work(context);
    diagnostics.refuseOnErrors();
    return { ...result, diagnostics: diagnostics.all };
  } catch (thrown) {
    const known = asDeployerError(thrown, context);
    if (!known) throw thrown;
    diagnostics.add(known.diagnostics);
    throw new DeployerError(known.outcome, diagnostics.all);
  }
}
