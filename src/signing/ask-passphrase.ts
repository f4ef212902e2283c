import type { Context } from '../core/context.js';
import { DeployerError } from '../core/diagnostics.js';
import type { Masker } from '../core/masker.js';
import type { KeySource, Signer } from './signer.js';

const MAX_ATTEMPTS = 3;

/** By the run's masker, which all copies of its context share, and then by key. A release loads its key several times. */
const answers = new WeakMap<Masker, Map<string, string>>();

const lockOf = (thrown: unknown): string | undefined =>
  thrown instanceof DeployerError
    ? thrown.diagnostics.find(({ code }) => code === 'passphrase-needed' || code === 'passphrase-wrong')?.message
    : undefined;

/** Unlocks a key. If it has a passphrase and none is set, the user is asked, once in a run. */
export async function unlockAsking(
  source: KeySource,
  context: Context,
  unlock: (source: KeySource) => Promise<Signer>,
): Promise<Signer> {
  const { masker, askPassphrase } = context;
  if (source.password !== undefined || !askPassphrase) return unlock(source);
  const known = answers.get(masker) ?? new Map<string, string>();
  answers.set(masker, known);
  const key = JSON.stringify({ ...source, place: undefined });
  for (let attempts = 0; ; attempts++) {
    try {
      return await unlock({ ...source, password: known.get(key) });
    } catch (thrown) {
      const lock = lockOf(thrown);
      // A release would otherwise ask again for each of its checks.
      if (lock === undefined || attempts === MAX_ATTEMPTS || (attempts === 0 && known.has(key))) throw thrown;
      const answer = await askPassphrase(`${lock}\nPassphrase`);
      masker.add(answer);
      known.set(key, answer);
    }
  }
}
